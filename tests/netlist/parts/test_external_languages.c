/* What IBIS puts around a module, in each language: converters, corners, parameters and circuit calls. */
#include "support/part_text.h"
#include "support/verification.h"

#define ENTITY(name, generics, ports, declarations, statements)                                  \
    "entity " name " is generic (" generics "); port (" ports "); end;\narchitecture x of " name \
    " is " declarations " begin " statements " end;\n"
#define VHDL_RESISTOR(name, ohms)                                                                          \
    ENTITY(name, "ohms : real := " ohms "; kind : string := \"one\"; doubled : boolean := false",          \
           "terminal a, b : electrical", "quantity v across i through a to b;",                            \
           "if kind = \"half\" use v == 0.5 * ohms * i; elsif doubled use v == 2.0 * ohms * i; else v == " \
           "ohms * i; end use;")
#define VERILOG_RESISTOR(name, ohms)                                                                   \
    "module " name "(inout electrical a, b); parameter real ohms = " ohms "; parameter string kind = " \
    "\"one\"; parameter integer doubled = 0;\n"                                                        \
    "analog V(a, b) <+ (kind == \"half\" ? 0.5 : doubled ? 2 : 1) * ohms * I(a, b); endmodule\n"

/* `pair` drives each side through 50 ohms, to 0 or 0.4 V. `slicer` has 100 ohms across, and 0.1 V of offset.
 */
static const char VERILOG[] = VERILOG_RESISTOR("r", "50") VERILOG_RESISTOR(
    "weak", "150") "module pair(input d, inout electrical p, n);\n"
                   "analog begin I(p) <+ (V(p) - 0.4 * transition(d)) / 50; I(n) <+ (V(n) - 0.4 * "
                   "transition(~d)) / 50; end endmodule\n"
                   "module slicer(output reg q, inout electrical p, n); initial q = 0;\n"
                   "always @(above(V(p, n) - 0.1)) q = 1; always @(above(0.1 - V(p, n))) q = 0;\n"
                   "analog I(p, n) <+ V(p, n) / 100; endmodule\n";

static const char VHDL[] = VHDL_RESISTOR("r", "50.0") VHDL_RESISTOR("weak", "150.0")
    ENTITY("pair", "swing : real := 0.4", "d : in std_logic; terminal p, n : electrical",
           "signal level : real := 0.0; quantity vp across ip through p; quantity vn across im through n;",
           "level <= swing when d = '1' else 0.0; vp == level'ramp + 50.0 * ip; vn == swing - level'ramp + "
           "50.0 * im;")
        ENTITY("slicer", "offset : real := 0.1", "q : out std_logic; terminal p, n : electrical",
               "quantity v across i through p to n;",
               "q <= '1' when v'above(offset) else '0'; v == 100.0 * i;");

enum { LANGUAGES = 2 };

/* Returns the line of a Language. The subsets that IBIS calls A(MS) have no digital ports. */
static const char *use_language(int which, bool is_analog)
{
    write_file("m.txt", which ? VHDL : VERILOG);
    return text_of("Language %s-%s\n", which ? "VHDL" : "Verilog", is_analog ? "A(MS)" : "AMS");
}

#define BUFFER "B1 pu pd pad in" FILE_AND_MODEL
#define DRIVE "Ports drive A_signal\nD_to_A D_drive drive A_gnd 0 2 1n 0.5n Typ\n"

static const char *model_with(const char *type, const char *language, const char *lines)
{
    return text_of(
        "[Model] m\nModel_type %s\n[Voltage Range] 2\n[External Model]\n%s%s[End External Model]\n", type,
        language, lines);
}

START_TEST(converters_drive_and_receive)
{
    Waves waves = simulate_ibis(
        model_with("I/O\n" THRESHOLDS, use_language(_i, true),
                   "Corner Typ m.txt r\n" DRIVE "A_to_D D_receive A_signal A_gnd 0.25 0.75 Typ\n"),
        ONE_PULSE "Ve en 0 1\nB1 pu pd pad in en seen" FILE_AND_MODEL "\nR1 pad 0 50");
    assert_volts(&waves, "v(pad)", 1.25e-9, 0.25);
    assert_volts(&waves, "v(pad)", 5.25e-9, 0.5);
    ck_assert_double_eq_tol(wave_crossing(&waves, "v(seen)", 0.5, 1e-9), 1.75e-9, 1.1e-11);
    ck_assert_double_eq_tol(wave_crossing(&waves, "v(seen)", 0.5, 4e-9), 5.375e-9, 1.1e-11);
    assert_quiet();
}

/* Each is a divider with 50 ohms. */
static const struct {
    const char *lines, *corner;
    double volts;
} CHOICES[] = {
    {"", "typ", 1.0},
    {"", "min", 1.6 * 50.0 / 200.0},
    {"", "max", 3.0 * 50.0 / 100.0},
    {"Parameters ohms = 0.2k\n", "typ", 2.0 * 50.0 / 250.0},
    {"Parameters kind = \"half\"\n", "min", 1.6 * 50.0 / 125.0},
    {"Parameters doubled = True\nParameters ohms = 75\n", "max", 3.0 * 50.0 / 200.0},
};

START_TEST(corners_and_parameters_reach_the_module)
{
    int row = _i / LANGUAGES;
    const char *lines =
        text_of("Corner Typ m.txt r\nCorner Min m.txt weak\nCorner Max m.txt r\n%s" DRIVE
                "D_to_A D_drive drive A_gnd 0 1.6 1n 1n Min\nD_to_A D_drive drive A_gnd 0 3 1n 1n Max\n",
                CHOICES[row].lines);
    Waves waves = simulate_ibis(model_with("Output", use_language(_i % LANGUAGES, true), lines),
                                text_of(ONE_PULSE BUFFER " typ=%s\nR1 pad 0 50", CHOICES[row].corner));
    assert_volts(&waves, "v(pad)", 4e-9, CHOICES[row].volts);
}

/* The loop has 50 ohms of driver, 10 in each pin, and 130 of receiver. */
START_TEST(external_circuits_are_called)
{
    const char *language = use_language(_i, true);
    Waves waves = simulate_part(
        text_of(
            PACKAGED_PART
            "1 a CIRCUITCALL\n2 b CIRCUITCALL\n"
            "[Circuit Call] driver\nSignal_pin 1\nPort_map A_signal 1\n[End Circuit Call]\n"
            "[Circuit Call] receiver\nSignal_pin 2\nPort_map A_signal 2\n[End Circuit Call]\n"
            "[External Circuit] driver\n%sCorner Typ m.txt r\n" DRIVE "[End External Circuit]\n"
            "[External Circuit] receiver\n%sCorner Typ m.txt r\nParameters ohms = 130\nPorts A_signal A_gnd\n"
            "A_to_D D_receive A_signal A_gnd 0.7 0.8 Typ\n[End External Circuit]\n",
            language, language),
        STIMULUS("u1_1_i") "R1 u1_1 u1_2 0\n" U1 "\n" TRAN ".probe v(u1_2_dia) v(u1_2_outofin)");
    ck_assert_double_eq_tol(wave_at(&waves, "v(u1_2_dia)", 2.99e-9), 1.3, 3e-3);
    assert_volts(&waves, "v(u1_2_outofin)", 0.5e-9, 0.0);
    assert_volts(&waves, "v(u1_2_outofin)", 2.9e-9, 1.0);
    assert_volts(&waves, "v(u1_2_outofin)", 4.9e-9, 0.0);
    assert_quiet();
}

START_TEST(true_differential_models_drive_and_receive)
{
    const char *language = use_language(_i, false);
    Waves waves =
        simulate_part(text_of(BARE_PART "1 a tx\n2 b tx\n3 c rx\n4 d rx\n[Diff Pin]\n1 2 0.1 0\n3 4 0.1 NA\n"
                                        "[Model] tx\nModel_type Output_diff\n[Voltage Range] 2\n[External "
                                        "Model]\n%sCorner Typ m.txt pair\n"
                                        "Ports D_drive A_signal_pos A_signal_neg\n[End External Model]\n"
                                        "[Model] rx\nModel_type Input_diff\n[Voltage Range] 2\n[External "
                                        "Model]\n%sCorner Typ m.txt slicer\n"
                                        "Ports D_receive A_signal_pos A_signal_neg\n[End External Model]\n",
                              language, language),
                      STIMULUS("u1_1_i") "R1 u1_1 u1_3 0\nR2 u1_2 u1_4 0\n" U1 "\n" TRAN
                                         ".probe v(u1_3) v(u1_4) v(u1_3_outofin)");
    assert_volts(&waves, "v(u1_3)", 2e-9, 0.3);
    assert_volts(&waves, "v(u1_4)", 2e-9, 0.1);
    assert_volts(&waves, "v(u1_3)", 4e-9, 0.1);
    assert_volts(&waves, "v(u1_3_outofin)", 0.5e-9, 0.0);
    assert_volts(&waves, "v(u1_3_outofin)", 2e-9, 1.0);
    assert_volts(&waves, "v(u1_3_outofin)", 4e-9, 0.0);
    assert_quiet();
}

/* The tables are those of 50 ohms. */
START_TEST(verify_compares_the_tables_with_the_module)
{
    bool is_weak = _i / LANGUAGES;
    write_ibis(text_of(MODEL("Output") "C_comp 0\n[Voltage Range] 2\n" PULLUP PULLDOWN FAST_RAMP
                                       "[External Model]\n%sCorner Typ m.txt %s\n" DRIVE
                                       "[End External Model]\n",
                       use_language(_i % LANGUAGES, true), is_weak ? "weak" : "r"));
    Verification job = verify("m.ibs");
    ck_assert_uint_eq(job.statics.count, 2);
    FOR_EACH (const Replay, replay, job.statics)
        ck_assert(is_weak ? replay->max_error > 0.3 : replay->max_error < 1e-6);
    ck_assert_int_eq(strstr(messages(), "its [External Model] and its tables disagree") != nullptr, is_weak);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, converters_drive_and_receive, 0, LANGUAGES);
    tcase_add_loop_test(tests, corners_and_parameters_reach_the_module, 0,
                        LANGUAGES * (int)COUNT_OF(CHOICES));
    tcase_add_loop_test(tests, external_circuits_are_called, 0, LANGUAGES);
    tcase_add_loop_test(tests, true_differential_models_drive_and_receive, 0, LANGUAGES);
    tcase_add_loop_test(tests, verify_compares_the_tables_with_the_module, 0, 2 * LANGUAGES);
}
