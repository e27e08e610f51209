/* Pieces of IBIS models whose behaviour has a closed form.
 *
 * The supply is 2 V and each transistor is 50 ohms. With no capacitance and Ku + Kd = 1, such a driver is a
 * source of 2 Ku volts behind 50 ohms, and RAMP makes Ku a straight edge of 1 ns. */
#pragma once

#include "support/support.h"

#define SUPPLY "C_comp 0\n[Voltage Range] 2 1.8 2.2\n"
#define PULLUP "[Pullup]\n-4 80m 40m 160m\n4 -80m -40m -160m\n"
#define PULLDOWN "[Pulldown]\n-4 -80m -40m -160m\n4 80m 40m 160m\n"
#define RAMP "[Ramp]\ndV/dt_r 0.6/0.6n NA NA\ndV/dt_f 0.6/0.6n NA NA\n"
#define FAST_RAMP "[Ramp]\ndV/dt_r 0.6/60p NA NA\ndV/dt_f 0.6/60p NA NA\n"
#define DRIVER SUPPLY PULLUP PULLDOWN RAMP
#define THRESHOLDS "Vinl = 0.6\nVinh = 1.4\n"

/* 10 ohms each, beyond their rails. */
#define GROUND_CLAMP "[GND Clamp]\n-2 -200m NA NA\n0 0 NA NA\n2 0 NA NA\n"
#define POWER_CLAMP "[POWER Clamp]\n-2 200m NA NA\n0 0 NA NA\n"

#define MODEL(type) "[Model] m\nModel_type " type "\n"
#define FILE_AND_MODEL " file='m.ibs' model='m' "

/* A rise at 1 ns and a fall at 5 ns. */
#define ONE_PULSE "Vin in 0 PWL(0 0 1n 0 1n 1 5n 1 5n 0)\n.tran 10p 9n\n"

/* Writes m.ibs, whose second line is the first of `models`. */
static inline void write_ibis(const char *models)
{
    write_file("m.ibs", text_of("[IBIS Ver] 7.0\n%s[End]\n", models));
}

static inline Waves simulate_ibis(const char *models, const char *deck)
{
    write_ibis(models);
    return simulate(deck);
}

#define assert_volts(waves, name, time, expected) \
    ck_assert_double_eq_tol(wave_at(waves, name, time), expected, 3e-3)
#define assert_quiet() ck_assert_str_eq(messages(), "")
