/* What a handle holds from one load to the next. All its memory is in the handle's ledger. */
#pragma once

#include "analysis/study/link/link.h"
#include "library/answers.h"
#include "netlist/deck/sweep.h"

typedef enum { SETTING_OPTION, SETTING_VALUE, SETTING_SWEEP } SettingKind;

typedef struct {
    Arena arena;
    SettingKind kind;
    const char *name; /* in lower case */
    Texts values;     /* one, unless it is a sweep */
} Setting;

typedef struct {
    Context context;
    SweepPlan plan; /* with no settings */
    bool is_loaded;
    const LinkSpec *link; /* or nullptr */
    ARRAY(Setting) settings;
    Texts signal_names;
    Answers answers;
} Loaded;

typedef enum { LOAD_CHECKED, LOAD_UNCHECKED } Checking;

/* Each starts from a zeroed Loaded, and sets `is_loaded`. `text` may be nullptr. */
void loaded_from_deck(Loaded *deck, const char *path, const char *text, Checking checking);
void loaded_from_link(Loaded *deck, const char *const *options);

/* Reports a handle that has no deck. */
bool check_loaded(Loaded *deck);

/* Makes the signals' names those of the netlist's columns. */
void loaded_name_signals(Loaded *deck, const Netlist *netlist);
