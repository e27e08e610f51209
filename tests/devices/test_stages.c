/* [Driver Schedule] and submodels, against the state tables of the IBIS specification. */
#include "support/ibis_text.h"

#define STAGE "[Model] s\nModel_type Output\n" SUPPLY PULLUP PULLDOWN FAST_RAMP
#define MID_LOAD "\nR1 pad t 50\nVt t 0 1\n"

/* One letter for each nanosecond's end: H for pulling up, L for down, and z for neither. */
static const char *states_of(const Waves *waves, const char *name, double idle, size_t count)
{
    char *states = NEW_ARRAY(test_arena(), char, count + 1);
    for (size_t k = 0; k < count; k++) {
        double pull = wave_at(waves, name, ((double)k + 0.9) * 1e-9) - idle;
        states[k] = (char)(pull > 1e-3 ? 'H' : pull < -1e-3 ? 'L' : 'z');
    }
    return states;
}

/* The stimulus changes at 1 ns and back at 5 ns. */
static const struct {
    const char *delays, *from_low, *from_high;
} SCHEDULES[] = {
    {"1n NA 2n NA", "LLHHHHHLL", "HHHLLLHHH"}, {"NA 1n NA 2n", "HHLLLLLHH", "LLLHHHLLL"},
    {"1n 3n NA NA", "LLHHLLLLL", "LLLLLLHHL"}, {"3n 1n NA NA", "HHLLHHHHH", "HHHHHHLLH"},
    {"NA NA 1n 3n", "HHHHHHLLH", "HHLLHHHHH"}, {"NA NA 3n 1n", "LLLLLLHHL", "LLHHLLLLL"},
    {"1n 3n 2n 0", "LLHHLHHLL", "LHHLLLHHL"},  {"3n 1n 0 2n", "HHLLHLLHH", "HLLHHHLLH"},
};

START_TEST(each_schedule_has_its_first_state_and_its_sequence)
{
    bool inverting = _i % 2;
    Waves waves = simulate_ibis(text_of(MODEL("Output") "Polarity %sInverting\n" DRIVER
                                                        "[Driver Schedule]\ns %s\n" STAGE,
                                        inverting ? "" : "Non-", SCHEDULES[_i / 2].delays),
                                ONE_PULSE "B1 pu pd pad in" FILE_AND_MODEL MID_LOAD);
    ck_assert_str_eq(states_of(&waves, "v(pad)", 1.0, 9),
                     inverting ? SCHEDULES[_i / 2].from_high : SCHEDULES[_i / 2].from_low);
    assert_quiet();
}
END_TEST

START_TEST(a_pulse_shorter_than_the_delays_does_not_leave_a_stage_stuck)
{
    Waves waves = simulate_ibis(MODEL("Output") DRIVER "[Driver Schedule]\ns 6n NA 1n NA\n" STAGE,
                                ONE_PULSE "B1 pu pd pad in" FILE_AND_MODEL MID_LOAD);
    ck_assert_str_eq(states_of(&waves, "v(pad)", 1.0, 9), "LLLLLLLLL");
}
END_TEST

START_TEST(stages_add_up_with_their_own_supplies_and_the_top_clamps)
{
    Waves waves =
        simulate_ibis(MODEL("3-state") DRIVER
                      "[GND Clamp]\n-4 -80m\n4 80m\n[Driver Schedule]\ns 0 NA 0 NA\nboost 1n 2n NA NA\n" STAGE
                      "[Model] boost\nModel_type Open_source\nC_comp 9p\n[Voltage Range] 4\n" PULLUP FAST_RAMP
                      "[GND Clamp]\n-4 -1\n4 1\n",
                      "Vin in 0 PWL(0 0 1n 0 1n 1)\nVen en 0 PWL(0 1 5n 1 5n 0 7n 0 7n 1)\n.tran 10p 9n\nB1 "
                      "pu pd pad in en" FILE_AND_MODEL);
    assert_volts(&waves, "v(pad)", 1.5e-9, 1.0);
    assert_volts(&waves, "v(pad)", 2.5e-9, 2.0);
    assert_volts(&waves, "v(pad)", 3.5e-9, 1.0);
    assert_volts(&waves, "v(pad)", 6e-9, 0.0);
    assert_volts(&waves, "v(pad)", 8.5e-9, 1.0);
}
END_TEST

#define TERMINATION                                                                                       \
    "[Submodel] odt\nSubmodel_type Dynamic_clamp\n[GND Clamp]\n-4 -40m\n4 40m\n[POWER Clamp]\n-4 40m\n4 " \
    "-40m\n"

/* 50 ohms to 1 V, beside a 50 ohm load to ground. The driver is high, and enabled from 1 ns to 5 ns. */
START_TEST(a_termination_acts_in_its_modes)
{
    static const struct {
        const char *mode, *element;
        double idle, driving;
    } cases[] = {
        {"Non-Driving", "pu pd pad one in out", 0.5, 1.0},
        {"Driving", "pu pd pad one in out", 0.0, 1.0},
        {"All", "pu pd pad one in out", 0.5, 1.0},
        {"Non-Driving", "pc gc pad out buffer=input", 0.5, 0.5},
        {"Driving", "pc gc pad out buffer=input", 0.0, 0.0},
        {"Non-Driving", "pu pd pad one buffer=output", 1.0, 1.0},
    };
    const double probed[] = {25.0, 50.0 / 3.0, 50.0 / 3.0, 25.0, 50.0, 25.0};
    Waves waves = simulate_ibis(
        text_of(MODEL("I/O") THRESHOLDS DRIVER "[Add Submodel]\nodt %s\n" TERMINATION, cases[_i].mode),
        text_of(ONE_PULSE "V1 one 0 1\nR1 pad 0 50\nI1 0 pad PWL(3n 0 3.5n 10m 4n 0)\nB1 %s" FILE_AND_MODEL,
                cases[_i].element));
    assert_volts(&waves, "v(pad)", 0.5e-9, cases[_i].idle);
    assert_volts(&waves, "v(pad)", 2.9e-9, cases[_i].driving);
    assert_volts(&waves, "v(pad)", 3.5e-9, cases[_i].driving + 0.01 * probed[_i]);
    assert_volts(&waves, "v(pad)", 8e-9, cases[_i].idle);
}
END_TEST

/* With the termination a 50 ohm fixture sees 1/3 V to 1 V; without it, 0 to 1 V. Either way Ku is the same
 * line. */
START_TEST(extraction_allows_for_a_termination_that_was_measured_with_the_driver)
{
    const char *modes[] = {"All", "Driving", "Non-Driving", "All"};
    double low = _i < 2 ? 1.0 / 3.0 : 0.0;
    Waves waves =
        simulate_ibis(text_of(MODEL("3-state") DRIVER
                              "[Add Submodel]\nodt %s\n[Rising Waveform]\nR_fixture = 50\nV_fixture = 0\n"
                              "0 %g\n1n %g\n2n 1\n" TERMINATION,
                              modes[_i], low, 0.5 * (low + 1.0)),
                      ONE_PULSE "Ven en 0 1\nB1 pu pd pad in en xv_pu=ku" FILE_AND_MODEL);
    assert_volts(&waves, "v(ku)", 1.5e-9, 0.25);
    assert_quiet();
}
END_TEST

/* The pad is pulled far beyond a rail through 10 ohms, so it sits midway between the source and the clamp's
 * knee. */
START_TEST(a_dynamic_clamp_moves_by_its_pulse_table)
{
    bool rising = _i % 2, has_trigger = _i < 2;
    double sign = rising ? -1.0 : 1.0, rail = rising ? 2.0 : 0.0;
    Waves waves = simulate_ibis(
        text_of(
            MODEL("Terminator") SUPPLY
            "[Add Submodel]\nc All\n[Submodel] c\nSubmodel_type Dynamic_clamp\n%s" GROUND_CLAMP POWER_CLAMP
            "[GND Pulse Table]\n0 0\n1n 0\n2n 0.8\n3n 0.8\n4n 0\n[POWER Pulse Table]\n0 0\n1n 0\n2n -0.8\n3n "
            "-0.8\n4n 0\n",
            has_trigger ? "[Submodel Spec]\nV_trigger_r 1.5\nV_trigger_f 0.5\n" : ""),
        text_of("V1 s 0 PWL(0 1 1n 1 1.001n %g)\nR1 s pad 10\n.tran 10p 100n\nB1 pc gc pad" FILE_AND_MODEL,
                rail - sign));
    const double offsets[] = {0.0, 0.4, 0.8, 0.4, 0.0};
    for (size_t k = 0; k < COUNT_OF(offsets); k++)
        assert_volts(&waves, "v(pad)", (1.5 + (double)k) * 1e-9,
                     rail + 0.5 * sign * (has_trigger * offsets[k] - 1.0));
    ck_assert_int_eq(strstr(messages(), "so its clamp is static") != nullptr, !has_trigger);
}
END_TEST

/* The pad is held by a source, at one level in each nanosecond; the source's current shows what pulls on it.
 */
static const char *held_pad(const char *levels)
{
    const char *text = "Vpad pad 0 PWL(";
    for (size_t k = 0; levels[k]; k++) {
        double volts = 0.2 * (levels[k] - '0');
        text = text_of("%s %gn %g %gn %g", text, (double)k + 0.01, volts, (double)k + 1.0, volts);
    }
    return text_of("%s)\n.probe i(vpad)\n.tran 10p %zun\n", text, strlen(levels));
}

#define USUAL_TRIGGERS "V_trigger_r 1.5\nV_trigger_f 0.5\n"

/* Levels are in steps of 0.2 V. */
static const struct {
    const char *spec, *levels, *states;
} HOLDS[] = {
    {USUAL_TRIGGERS PULLUP PULLDOWN, "1", "L"},
    {USUAL_TRIGGERS PULLUP PULLDOWN, "9", "H"},
    {USUAL_TRIGGERS PULLUP PULLDOWN, "5", "L"},
    {USUAL_TRIGGERS PULLUP PULLDOWN, "6", "H"},
    {USUAL_TRIGGERS PULLUP PULLDOWN, "1515959515", "LLLLHHHHLL"},
    {"V_trigger_r 0.5\nV_trigger_f 1.5\n" PULLUP PULLDOWN, "159515", "LHHLLH"},
    {USUAL_TRIGGERS "Off_delay 2n\n" PULLUP, "9199959", "zzHHzzH"},
    {USUAL_TRIGGERS "Off_delay 2n\n" PULLUP, "19199991", "zHzHHzzz"},
    {USUAL_TRIGGERS "Off_delay 3n\n" PULLUP, "195999", "zHHHzz"},
    {USUAL_TRIGGERS "Off_delay 2n\n" PULLDOWN, "1911151", "zzLLzzL"},
    {USUAL_TRIGGERS "Off_delay 2n\n" PULLDOWN, "91911119", "zLzLLzzz"},
};

START_TEST(a_bus_hold_follows_its_state_tables)
{
    Waves waves =
        simulate_ibis(text_of(MODEL("Terminator") SUPPLY
                              "[Add Submodel]\nh All\n[Submodel] h\nSubmodel_type Bus_hold\n" FAST_RAMP
                              "[Submodel Spec]\n%s",
                              HOLDS[_i].spec),
                      text_of("%sB1 pc gc pad" FILE_AND_MODEL, held_pad(HOLDS[_i].levels)));
    ck_assert_str_eq(states_of(&waves, "i(vpad)", 0.0, strlen(HOLDS[_i].levels)), HOLDS[_i].states);
}
END_TEST

START_TEST(a_bus_hold_keeps_the_last_level_of_a_released_bus)
{
    Waves waves = simulate_ibis(
        MODEL("3-state") "C_comp 1p\n[Voltage Range] 2\n" PULLUP PULLDOWN RAMP
                         "[Add Submodel]\nh Non-Driving\n"
                         "[Submodel] h\nSubmodel_type Bus_hold\n[Submodel Spec]\n" USUAL_TRIGGERS PULLUP
                             PULLDOWN RAMP,
        ONE_PULSE "V1 one 0 1\nR1 pad 0 450\nB1 pu pd pad one in" FILE_AND_MODEL);
    assert_volts(&waves, "v(pad)", 0.5e-9, 0.0);
    assert_volts(&waves, "v(pad)", 4e-9, 1.8);
    assert_volts(&waves, "v(pad)", 8e-9, 1.8);
}
END_TEST

/* The driver rises at 1 ns, falls at 3 ns and rises at 5 ns. Its own transistors are too weak to see. */
static const struct {
    const char *spec, *levels, *states;
} FALL_BACKS[] = {
    {"V_trigger_r 1.5\nV_trigger_f -9\n" PULLUP, "1191119", "zHzzzHz"},
    {"V_trigger_r 1.5\nV_trigger_f -9\n" PULLUP, "9999999", "zzzzzzz"},
    {"V_trigger_r 1.5\nV_trigger_f -9\n" PULLUP, "1111111", "zHHzzHH"},
    {USUAL_TRIGGERS PULLUP, "1111119", "zHHHHHz"},
    {USUAL_TRIGGERS PULLUP, "1111999", "zHHHHHH"},
    {"V_trigger_r 9\nV_trigger_f 0.5\n" PULLDOWN, "9999199", "zzzLzzz"},
    {"V_trigger_r 9\nV_trigger_f 0.5\n" PULLDOWN, "1111111", "zzzzzzz"},
    {"V_trigger_r 9\nV_trigger_f 0.5\n" PULLDOWN, "9999999", "zzzLLzz"},
    {USUAL_TRIGGERS PULLDOWN, "5599199", "zzLLzzz"},
    {USUAL_TRIGGERS PULLDOWN, "559111", "zzLLLz"},
};

START_TEST(a_fall_back_follows_its_state_tables)
{
    Waves waves =
        simulate_ibis(text_of(MODEL("Output") SUPPLY RAMP
                              "[Pullup]\n-4 4u\n4 -4u\n[Pulldown]\n-4 -4u\n4 4u\n[Add Submodel]\nf Driving\n"
                              "[Submodel] f\nSubmodel_type Fall_back\n" FAST_RAMP "[Submodel Spec]\n%s",
                              FALL_BACKS[_i].spec),
                      text_of("%sVin in 0 PULSE(0 1 1.3n 1f 1f 2n 4n)\nB1 pu pd pad in" FILE_AND_MODEL,
                              held_pad(FALL_BACKS[_i].levels)));
    ck_assert_str_eq(states_of(&waves, "i(vpad)", 0.0, strlen(FALL_BACKS[_i].levels)), FALL_BACKS[_i].states);
}
END_TEST

#define ADDS(submodel) MODEL("Output") DRIVER "[Add Submodel]\ns All\n[Submodel] s\nSubmodel_type " submodel

static const char *const MISTAKES[][2] = {
    {MODEL("Output") DRIVER "[Driver Schedule]\ns 1n NA NA 1n\n" STAGE,
     "do not return model 's' to its first state"},
    {MODEL("Output") DRIVER "[Driver Schedule]\ns 1n 2n 1n NA\n" STAGE,
     "do not return model 's' to its first state"},
    {MODEL("Output") DRIVER "[Driver Schedule]\ns -1n NA 1n NA\n" STAGE, "cannot be negative"},
    {MODEL("Output") DRIVER "[Driver Schedule]\nm 0 NA 0 NA\n", "has a [Driver Schedule] itself"},
    {MODEL("Output") DRIVER "[Driver Schedule]\nr 0 NA 0 NA\n[Model] r\nModel_type Input\n",
     "is not a driver"},
    {MODEL("Output") DRIVER "[Add Submodel]\nodd All\n" TERMINATION, "unknown submodel 'odd'"},
    {MODEL("Output") DRIVER "[Add Submodel]\nodt Often\n" TERMINATION, "not 'Often'"},
    {ADDS("Other\n"), "needs a Submodel_type"},
    {ADDS("Bus_hold\n" PULLUP RAMP), "needs V_trigger_r and V_trigger_f"},
    {ADDS("Bus_hold\n[Submodel Spec]\n" USUAL_TRIGGERS), "needs [Pullup] or [Pulldown]"},
    {ADDS("Fall_back\n[Submodel Spec]\n" USUAL_TRIGGERS PULLUP PULLDOWN RAMP), "but not both"},
};

START_TEST(mistakes_are_refused)
{
    write_ibis(MISTAKES[_i][0]);
    assert_contains(refuse(ONE_PULSE "B1 pu pd pad in" FILE_AND_MODEL), MISTAKES[_i][1]);
}
END_TEST

/* The pad triggers at 1 ns. The table's bump at 0.5 ns lies in its delay, and its edge keeps its time. */
START_TEST(a_submodel_has_its_own_initial_delay)
{
    Waves waves = simulate_ibis(
        MODEL("Terminator") SUPPLY
        "[Add Submodel]\nh All\n[Submodel] h\nSubmodel_type Bus_hold\n[Submodel Spec]\n"
        "V_trigger_r 1\nV_trigger_f 0.9\n" PULLUP RAMP "[Initial Delay]\nV-T 1n NA NA\n"
        "[Rising Waveform]\nR_fixture = 50\nV_fixture = 0\n0 0\n0.5n 0.1\n0.9n 0\n1n 0\n2n 1\n3n 1\n",
        "Vs s 0 PWL(0 0.5 1n 0.5 1.001n 1.5)\nR1 s pad 50\n.tran 10p 5n\nB1 pc gc pad" FILE_AND_MODEL);
    assert_volts(&waves, "v(pad)", 1.5e-9, 1.5);
    assert_volts(&waves, "v(pad)", 2.5e-9, 1.5 + 0.5 / 4.0);
    assert_volts(&waves, "v(pad)", 4e-9, 1.75);
    assert_quiet();
}
END_TEST

START_TEST(a_table_that_a_submodel_ignores_is_warned_of)
{
    write_ibis(_i ? ADDS("Dynamic_clamp\n" PULLUP GROUND_CLAMP)
                  : ADDS("Bus_hold\n[Submodel Spec]\n" USUAL_TRIGGERS PULLUP FAST_RAMP GROUND_CLAMP));
    netlist_of("V1 in 0 1\nB1 pu pd pad in" FILE_AND_MODEL "\n.op");
    assert_contains(messages(), "no meaning for the type of submodel 's'");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_submodel_has_its_own_initial_delay);
    tcase_add_loop_test(tests, each_schedule_has_its_first_state_and_its_sequence, 0,
                        2 * COUNT_OF(SCHEDULES));
    tcase_add_test(tests, a_pulse_shorter_than_the_delays_does_not_leave_a_stage_stuck);
    tcase_add_test(tests, stages_add_up_with_their_own_supplies_and_the_top_clamps);
    tcase_add_loop_test(tests, a_termination_acts_in_its_modes, 0, 6);
    tcase_add_loop_test(tests, extraction_allows_for_a_termination_that_was_measured_with_the_driver, 0, 4);
    tcase_add_loop_test(tests, a_dynamic_clamp_moves_by_its_pulse_table, 0, 4);
    tcase_add_loop_test(tests, a_bus_hold_follows_its_state_tables, 0, COUNT_OF(HOLDS));
    tcase_add_test(tests, a_bus_hold_keeps_the_last_level_of_a_released_bus);
    tcase_add_loop_test(tests, a_fall_back_follows_its_state_tables, 0, COUNT_OF(FALL_BACKS));
    tcase_add_loop_test(tests, a_table_that_a_submodel_ignores_is_warned_of, 0, 2);
    tcase_add_loop_test(tests, mistakes_are_refused, 0, COUNT_OF(MISTAKES));
}
