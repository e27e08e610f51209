/* The text and the linear elements of HSPICE, PSpice, LTspice and ngspice. */
#include "support/decks.h"
#include "support/ibis_text.h"

#define AMPERE "I1 0 out 1\n"
#define LOADS ".subckt low a\nR1 a 0 2\n.ends\n.subckt high a\nR1 a 0 5\n.ends\n"
#define CHOICE ".if (n == 1)\nR1 out 0 1\n.elseif (n < 3)\nR1 out 0 2\n.else\nR1 out 0 3\n.endif"

static const DcCase READ[] = {
    {AMPERE "; R2 out 0 1\nR1 out 0 5 ; it's 5", 5},
    {AMPERE "R1 out 0 5;7", 5},
    {AMPERE ".param r=5; or 7\nR1 out 0 r; the load", 5},
    {AMPERE "R1 out 0 {2 ; a comment\n* another\n+ + {1+2}\n+ } m=1", 5},
    {AMPERE "R1 out 0 '2 $ a comment\n+ + 3'", 5},
    {AMPERE ".param a=-5\nR1 out 0 -{a}", 5},
    {AMPERE ".func half(x) {x/2}\n.func sum(x,y)={x+y}\nR1 out 0 {half(sum(4,6))}\n.backanno", 5},
    {AMPERE ".subckt s a PARAMS: r=1\nR1 a 0 {r}\n.ends\nX1 out s params:r=5", 5},
    {AMPERE LOADS ".par part=str('High')\nX1 out str(part)\n.prot\n.unpr", 5},
    {AMPERE ".param n=1\n" CHOICE, 1},
    {AMPERE ".param n=2\n" CHOICE, 2},
    {AMPERE CHOICE "\n.param n=7", 3},
    {AMPERE
     ".param a=1\n.IF(a = 1 && ; why\n+ 'a+1'*2 > 3)\n.if (0)\nR1 out 0 1\n.else\nR1 out 0 5\n.endif\n.endif",
     5},
    {AMPERE ".if (0)\nX1 a absent\nQ1 a b c\n.include absent.inc\n.param q=nothing\n.if "
            "(none)\n.endif\n.endif\nR1 out 0 5",
     5},
    {AMPERE ".param r=1\n.if (1)\n.param r=5\n.else\n.param r=7\n.endif\nR1 out 0 r", 5},
    {AMPERE ".if (1)\n.param r=1\n.endif\n.param r=5\nR1 out 0 r", 5},
    {AMPERE ".subckt s a r=1\n.if (1)\n.param r=7\n.endif\nR1 a 0 r\n.ends\nX1 out s r=5", 5},
    {AMPERE ".if (0)\n.subckt s a\nR1 a 0 1\n.ends\n.else\n.subckt s a\nR1 a 0 5\n.ends\n.endif\nX1 out s",
     5},
    {AMPERE ".subckt chain a n=1\n.if (n > 1)\nR1 a b 1\nX1 b chain n='n-1'\n.else\nR1 a 0 "
            "1\n.endif\n.ends\nX1 out chain n=5",
     5},
    {AMPERE "L1 out 0 1n Rser=10 Rpar=10 Cpar=1p", 5},
    {AMPERE "C1 out 0 1n Rser=1 Lser=1n Rpar=10 m=2", 5},
    {"V1 a 0 2\nB1 0 out I=v(a)*v(a) Rpar=1.25 Cpar=1p", 5},
    {"V1 a 0 2\nB1 0 out I=v(a) Rpar=2.5", 5},
    {"V1 out 0 Rser=3 8\nR1 out 0 5", 5},
    {AMPERE "R1 out 0 4 tc1=0.005 tc2=2.5e-5 temp=125", 7},
    {AMPERE "R1 out 0 4 TC=0.005,2.5e-5 dtemp=100", 7},
    {AMPERE "R1 out 0 m 2\n.model m RES(R=2 TC1=0.005 T_ABS=77 T_MEASURED=27)", 5},
    {AMPERE "R1 out 0 5 m\n.model m R(R=2 TC1=0.005)\n.option tnom=50", 5},
    {AMPERE "R1 out 0 4 m\n.model m RES TC1=0.005\n.TEMP=75", 5},
    {AMPERE "R1 out 0 4 tc1=0.005\n.control\nset temp = 75\nrun\n.endc", 5},
    {AMPERE ".subckt s a\n.param r={temp/cos(2*pi)}\nR1 a 0 r noiseless\n.ends\nX1 out s\n.temp 5", 5},
    {AMPERE "R1 out 0 m\n.model m R RES=5", 5},
    {AMPERE "O1 out 0 b 0 m\nR1 b 0 1\n.model m LTRA(R=2 nocontrol L=1u C=1n LEN=2)", 5},
};

START_TEST(decks_mean_what_they_do_at_home)
{
    assert_dc(READ[_i], nullptr);
}
END_TEST

static const struct {
    DcCase dc;
    const char *warning;
} DOUBTFUL[] = {
    {{AMPERE "R1 out 0 5\n.control\nop\nprint v(out)\nlet a = 'b\n.endc", 5}, "and not: print, let"},
    {{AMPERE "R1 out 0 {max(1, min(5, 7)}", 5}, "a ')' is missing"},
    {{AMPERE "R1 out 0 5\nC1 out 0 1p V=16 mfg=\"A maker\" vc1=0", 5}, "mfg= is not simulated"},
    {{"V1 out 0 PWL(0 5 +1n 5 +2n 0)\nR1 out 0 1", 5}, "'+2n' counts from zero"},
};

START_TEST(doubts_are_told)
{
    assert_dc(DOUBTFUL[_i].dc, DOUBTFUL[_i].warning);
}
END_TEST

static const BadCase REFUSED[] = {
    {".if (1)\nR1 a 0 1", "deck.sp:2: error: this .if has no .endif"},
    {".subckt s a\n.if (1)\n.ends\n.endif", "deck.sp:3: error: this .if has no .endif"},
    {".if (1)\n.subckt s a\n.endif\n.ends", ".endif without an .if"},
    {".if (1)\n.else\n.else\n.endif", ".else after .else"},
    {".if (0)\n.else if (1)\n.endif", "write .elseif"},
    {".if\n.endif", "needs a condition"},
    {".param mode=1\n.if (mdoe)\n.endif", "'mode'"},
    {".if (1)\n.include absent.inc\n.endif", "deck.sp:3: error: cannot find the file 'absent.inc'"},
    {".param a=1\n.if (a)\n.param a=2\n.endif", "a condition has already used it"},
    {".subckt s a\n.if (1)\nX1 a s\nX2 a s\n.endif\n.ends\nX1 a s", "more than 100 deep"},
    {"R1 a 0 {1\nR2 a 0 1}", "deck.sp:2: error: the closing } is missing"},
    {".lib absent.lib", "cannot find the file"},
    {".PROT freelib\nk'(", "deck.sp:2: error: the text from here on is encrypted, and only HSPICE"},
    {"$CDNENCSTART\neee8c5", "only PSpice"},
    {"* LTspice Encrypted File\n 0A 1B", "only LTspice"},
    {".control\nalter r1 5\n.endc", "'alter' changes the circuit"},
    {".param r=temp\n.temp 5", "unknown parameter 'temp'"},
    {"L1 a 0 Flux=1n*tanh(x)", "a saturating inductor"},
    {".control\nrun", "has no .endc"},
    {".step v1 0 1 0.5", "only a parameter or the temperature"},
    {".if (1)\n.step param a list 1 2\n.endif", "outside all subcircuits and .if blocks"},
    {"L1 a 0 1n Rsre=5", "'rser'"},
    {"C1 a 0 m 1p\n.model m CAP(VC1=0.1)", "VC1= is not simulated here"},
    {"T1 a 0 b 0 Z0=50 TD=1n M=2", "M= is not simulated here"},
    {"R1 a 0 1 m\n.model m CAP", "is of type CAP"},
    {"L1 a 0 1n\nL2 b 0 1n\nK1 L1 L2 L1 0.5", "couples 'l1' to itself"},
    {"L1 a 0 1n\nL2 b 0 1n\nL3 c 0 1n\nK1 L1 L2 L3 -0.9", "not physical"},
    {"O1 a 0 b 0 m\n.model m LTRA R=1 C=1p LEN=1", "needs L= and C="},
    {"Y1 a 0 b 0 m\n.model m TXL L=1n C=1p", "needs a length"},
    {"P1 a b 0 c d 0 m\n.model m CPL L=2n 1n 2n C=1p length=1", "C has 1 entries"},
    {"V1 a 0 PWL REPEAT FOR 1e9 (0 0 1n 1) ENDREPEAT", "more than 10000000 corners"},
    {LOADS "X1 b low\n.probe x(x1.b)", "'x1.a'"},
};

START_TEST(what_would_be_wrong_is_refused)
{
    assert_refused(REFUSED[_i]);
}
END_TEST

START_TEST(files_are_found_whole_and_from_the_working_folder)
{
    ck_assert_int_eq(run_shell("mkdir parts").status, 0);
    write_file("parts/outer.lib", ".lib typical\n.lib \"load.inc\"\n.endl\n");
    write_file("load.inc", "R1 out 0 5\n");
    assert_dc((DcCase){AMPERE ".lib parts/outer.lib typical", 5}, nullptr);
    write_file("parts/load.inc", "R1 out 0 7\n");
    assert_dc((DcCase){AMPERE ".lib parts/outer.lib typical", 7}, nullptr);
    assert_dc((DcCase){AMPERE ".lib load.inc", 5}, nullptr);
}
END_TEST

START_TEST(a_port_current_is_that_of_its_own_port)
{
    Waves waves = simulate(".subckt two p q\nR1 p 0 2\nR2 q 0 4\n.ends\n.subckt box a\nX2 a a two\n.ends\n"
                           "V1 in 0 8\nX1 in box\n.probe x(x1.a) x(X1.X2.q) twice=par('2*x(x1.x2.p)')\n.op");
    ck_assert_double_eq_tol(wave_value(&waves, "x(x1.a)", 0), 6.0, 1e-7);
    ck_assert_double_eq_tol(wave_value(&waves, "x(x1.x2.q)", 0), 2.0, 1e-7);
    ck_assert_double_eq_tol(wave_value(&waves, "twice", 0), 8.0, 1e-7);
}
END_TEST

START_TEST(a_module_has_no_port_current)
{
    write_file("r.va", "module r(a); inout a; electrical a; analog I(a) <+ V(a); endmodule\n");
    assert_refused((BadCase){".hdl r.va\n" LOADS "X1 b r\nX2 b low\n.probe x(x1.a)", "'x2.a'"});
}
END_TEST

START_TEST(a_measure_knows_pi_and_the_temperature)
{
    write_file("deck.sp", "title\nV1 a 0 2\n.temp 50\n.tran 1n 2n\n.measure tran turn param='2*pi'\n"
                          ".measure tran heat max par('v(a)*temper')\n.end\n");
    const char *out = run_shell("$ibisim run deck.sp").out;
    ck_assert_double_eq_tol(number_after(out, "turn ="), 2.0 * M_PI, 1e-3);
    ck_assert_double_eq_tol(number_after(out, "heat ="), 100.0, 1e-3);
}
END_TEST

static const struct {
    const char *source;
    double time, volts;
} SHAPES[] = {
    {"PWL(0 0 +2n 0 +1n 4)", 2.5e-9, 2.0},
    {"PWL REPEAT FOREVER (0 0 +1n 4 +{1n + 1n} 0) ENDREPEAT", 7.5e-9, 3.0},
    {"PWL REPEAT FOR 2 (0 0 1n 4 2n 0) ENDREPEAT", 2.5e-9, 2.0},
    {"PWL REPEAT FOR 2 (0 0 1n 4 2n 0) ENDREPEAT", 5e-9, 0.0},
    {"PWL file=scaled.txt", 1e-9, 0.25},
    {"PWL PWLFILE='units.csv'", 1e-9, 0.25},
};

START_TEST(a_pwl_has_its_shape)
{
    write_file("scaled.txt", "0 0\n2n 500m\n");
    write_file("units.csv", "time_ns,ch1_mV\n0,0\n2,500\n");
    Waves waves = simulate(text_of("V1 a 0 %s\nR1 a 0 1\n.tran 10n", SHAPES[_i].source));
    ck_assert_double_eq_tol(wave_at(&waves, "v(a)", SHAPES[_i].time), SHAPES[_i].volts, 1e-6);
    ck_assert_str_eq(messages(), "");
}
END_TEST

START_TEST(steps_become_a_sweep)
{
    write_file("deck.sp",
               "title\n" AMPERE "R1 out 0 {r} tc1=0.01\n.if (r > 5)\nR2 out 0 r\n.endif\n.param r=1\n"
               ".step dec param r 1 10 1\n.step temp list 25 125\n.tran 0 1n 0 0.1n\n"
               ".mea tran volts FIND v(out) AT=1n\n.end\n");
    Outcome outcome = run_shell("$ibisim run deck.sp -o table.csv");
    ck_assert_msg(outcome.status == 0, "%s", outcome.err);
    const char *at = read_file("table.csv");
    for (const char *const *row =
             (const char *const[]){"25,1,1", "25,10,5", "125,1,2", "125,10,6.66666", nullptr};
         *row; row++)
        ck_assert_msg((at = strstr(at, *row)), "no %s in\n%s", *row, read_file("table.csv"));
}
END_TEST

#define EDGE "V1 in 0 PULSE(0 1 0.2n 0.3n 0.3n 3n)\nR1 in a 30\nR2 out 0 200\nC2 out 0 1p\n"
#define OTHERS "R3 b 0 40\nR4 c 0 60\nR5 d 0 80\nR6 e 0 50\n"

/* Each as it is written here, and if ngspice lacks that, as it is written there. */
static const char *const CIRCUITS[][2] = {
    {EDGE "C1 a out 5p Rser=20 Lser=9n Rpar=300 Cpar=1p",
     EDGE "R7 a x 20\nL7 x y 9n\nC7 y out 5p\nR8 a out 300\nC8 a out 1p"},
    {EDGE OTHERS "L1 a 0 40n\nL2 out 0 90n\nL3 b 0 20n\nK1 L1 L2 L3 0.8",
     EDGE OTHERS "L1 a 0 40n\nL2 out 0 90n\nL3 b 0 20n\nK1 L1 L2 0.8\nK2 L1 L3 0.8\nK3 L2 L3 0.8"},
    {EDGE
     "R7 a out 100 m\n.model m R TC1=4m TC2=10u TNOM=20\nC7 out 0 2p TC1=5m\n.temp 100\n.option tnom=27"},
};

START_TEST(elements_match_ngspice)
{
    Waves waves = simulate(text_of("%s\n.tran 5p 8n", CIRCUITS[_i][0]));
    ck_assert_double_lt(miss_from_ngspice(&waves, CIRCUITS[_i][CIRCUITS[_i][1] != nullptr], "out"), 0.005);
}
END_TEST

static const char *const LINES[][2] = {
    {"O1 a 0 out 0 m\n.model m LTRA R=40 L=350n G=1m C=120p LEN=0.15",
     "W1 a 0 out 0 RLGCMODEL=m L=0.15\n.model m W N=1 Ro=40 Lo=350n Go=1m Co=120p"},
    {"Y1 a 0 out 0 m LEN=0.15\n.model m TXL R=20 L=350n C=120p length=1",
     "W1 a 0 out 0 RLGCMODEL=m L=0.15\n.model m W N=1 Ro=20 Lo=350n Co=120p"},
    {"P1 a b c 0 d e out 0 m\n.model m CPL length=0.15 L=350n 90n 20n 300n 50n 400n C=120p -20p -2p 140p "
     "-10p 100p",
     "W1 a b c 0 d e out 0 RLGCMODEL=m L=0.15\n.model m W N=3 Lo=350n 90n 300n 20n 50n 400n Co=120p -20p "
     "140p -2p -10p 100p"},
};

START_TEST(lossy_lines_are_w_elements)
{
    Waves waves = simulate(text_of(EDGE OTHERS "%s\n.tran 5p 4n", LINES[_i][0]));
    Waves expected = simulate(text_of(EDGE OTHERS "%s\n.tran 5p 4n", LINES[_i][1]));
    double peak = wave_max(&expected, "v(out)", 0.0, 4e-9);
    ck_assert_double_gt(peak, 1e-3);
    for (size_t row = 0; row < waves.rows; row++)
        ck_assert_double_eq_tol(wave_value(&waves, "v(out)", row),
                                wave_at(&expected, "v(out)", wave_time(&waves, row)), 1e-3 * peak);
}
END_TEST

/* Equal windings across equal capacitors: the second follows the first, which the load of both divides. */
START_TEST(perfect_coupling_between_capacitors_is_solved)
{
    Waves waves = simulate("V1 in 0 PULSE(0 3 1n 1n 1n 50n)\nR1 in a 50\nL1 a 0 12m Cpar=16p\nL2 b 0 12m "
                           "Cpar=16p\nK1 L1 L2 1\nR2 b 0 50\n.tran 0.1n 20n");
    ck_assert_double_eq_tol(wave_at(&waves, "v(b)", 20e-9), 1.5, 1e-3);
}
END_TEST

START_TEST(check_names_an_encrypted_library)
{
    write_file("part.lib", "* LTspice Encrypted File\n* Begin:\n 0A 1B 2C\n");
    assert_contains(run_shell("$ibisim check part.lib").err,
                    "part.lib:1: error: the text from here on is encrypted");
}
END_TEST

START_TEST(a_temperature_beside_an_ibis_model_is_warned_of)
{
    simulate_ibis(MODEL("Output") DRIVER, ONE_PULSE ".temp 85\nB1 pu pd out in" FILE_AND_MODEL);
    assert_contains(messages(), "does not change IBIS models");
}
END_TEST

void add_tests(TCase *tests)
{
    add_table_test(tests, decks_mean_what_they_do_at_home, READ);
    add_table_test(tests, doubts_are_told, DOUBTFUL);
    tcase_add_test(tests, a_temperature_beside_an_ibis_model_is_warned_of);
    add_table_test(tests, what_would_be_wrong_is_refused, REFUSED);
    tcase_add_test(tests, files_are_found_whole_and_from_the_working_folder);
    tcase_add_test(tests, a_port_current_is_that_of_its_own_port);
    tcase_add_test(tests, a_module_has_no_port_current);
    tcase_add_test(tests, a_measure_knows_pi_and_the_temperature);
    add_table_test(tests, a_pwl_has_its_shape, SHAPES);
    tcase_add_test(tests, steps_become_a_sweep);
    tcase_add_test(tests, perfect_coupling_between_capacitors_is_solved);
    tcase_add_test(tests, check_names_an_encrypted_library);
    add_table_test(tests, lossy_lines_are_w_elements, LINES);
    add_table_test(tests, elements_match_ngspice, CIRCUITS);
}
