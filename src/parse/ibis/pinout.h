/* What a [Component] holds: its pins, and what joins them. Models, packages and circuits are only named here.
 */
#pragma once

#include "parse/ibis/model.h"

typedef enum { PIN_SIGNAL, PIN_POWER, PIN_GROUND, PIN_UNCONNECTED, PIN_CIRCUIT } PinKind;

typedef enum { PARASITIC_R, PARASITIC_L, PARASITIC_C, PARASITICS } Parasitic;

/* A supply on the die. The power or ground pins that share one are joined there. */
typedef struct {
    const char *label, *signal; /* the second is nullptr if nothing gives it */
    size_t index;
} IbisBus;

typedef struct DiffPair DiffPair;

typedef struct {
    const char *name, *signal, *model;
    PinKind kind;
    Location where;
    size_t index;
    double parasitic[PARASITICS]; /* NaN where [Package] applies */
    const IbisBus *bus;           /* of a power or ground pin */
    const IbisBus *rails[RAILS];  /* of a signal pin, as [Pin Mapping] has them; nullptr for NC */
    const IbisBus *reference;     /* likewise, its ext_ref */
    const DiffPair *pair;
} IbisPin;

/* For NA under [Diff Pin], and for a .diffpair that gives none. */
constexpr double DEFAULT_VDIFF = 0.2;

struct DiffPair {
    const IbisPin *pins[2]; /* non-inverting, inverting */
    double vdiff;
    double delay[CORNERS]; /* of the non-inverting pin after the other: typical, least and most in size */
};

/* A row of [Repeater Pin]. */
typedef struct {
    const IbisPin *input, *output;
} RepeaterLink;

/* A row of [Series Pin Mapping]. */
typedef struct {
    const IbisPin *pins[2];
    const char *model, *group; /* the second may be "" */
    Location where;
} SeriesLink;

/* These groups are on and all others off, or the reverse. */
typedef struct {
    bool listed_are_on;
    Texts groups;
} SwitchState;

typedef struct {
    const char *port;
    const IbisPin *pin;   /* whose die pad it is joined to, */
    const char *die_node; /* or else one of the declared nodes */
    Location where;
} PortLink;

typedef struct {
    const char *circuit;
    Location where;
    const IbisPin *signal_pin; /* the first of the pins that it serves, or nullptr */
    bool is_series;
    ARRAY(PortLink) ports;
    const Section *overrides; /* its own section, if that sets any of the circuit's parameters; or nullptr */
} CircuitCall;

/* A row of [Die Supply Pads]. */
typedef struct {
    const char *name;
    const IbisBus *bus;
} SupplyPad;

typedef struct {
    const char *name;
    Location where;
    SectionSpan sections; /* up to the next part of the file */
    bool judged_at_die, timed_at_die, has_pin_mapping;
    Range package[PARASITICS];
    ARRAY(IbisPin *) pins;
    ARRAY(IbisBus *) buses;
    Table pin_names, bus_labels, supply_pads, die_nodes; /* see names.h; a die node's value is its name */
    Texts package_models;                                /* the default, then the alternates */
    Location package_where;
    ARRAY(const Section *) interconnect_groups;
    ARRAY(const DiffPair *) pairs;
    ARRAY(RepeaterLink) repeaters;
    ARRAY(SeriesLink) series;
    ARRAY(SwitchState) switch_states; /* the first is the default */
    ARRAY(CircuitCall) calls;
} IbisComponent;

static inline bool pin_is_supply(const IbisPin *pin)
{
    return pin->kind == PIN_POWER || pin->kind == PIN_GROUND;
}

bool switch_state_is_on(const SwitchState *state, const char *group);
