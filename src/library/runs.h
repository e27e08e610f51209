/* The two ways to run a deck. Each fills deck->answers, which are empty. */
#pragma once

#include "library/settings.h"

#include <locale.h>

typedef struct {
    ibisim_callback callback; /* or nullptr */
    void *user;
    locale_t locale; /* that the callback expects */
} Host;

/* run_once.c */
ibisim_status run_once(Loaded *deck, const Request *request, const Host *host);

/* run_sweep.c */
ibisim_status run_sweep(Loaded *deck, const Request *request);
