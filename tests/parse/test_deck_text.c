/* Lexical rules, comments, continuations, .include and .lib. */
#include "support/decks.h"

#define AMPERE "I1 0 out 1\n"

static const DcCase READ[] = {
    {AMPERE "r1 OUT 0 5", 5},
    {AMPERE "\t R1\tout,0,,5", 5},
    {AMPERE "R1 (out 0) R = 5", 5},
    {AMPERE "R1 out GND 10\nR2 out !gnd 10\nR3 out Ground 10\nR4 out gnd! 10\nR5 out 00 10", 2},
    {AMPERE "R1 out 7 2\nR2 007 0 3", 5},
    {AMPERE "  * R2 out 0 1\n$ R3 out 0 1\n\nR1 out 0 5 $ it's 5", 5},
    {AMPERE "R1 out 0 5,$7", 5},
    {AMPERE "R1 out 0 5 * the load of this circuit", 5},
    {AMPERE "R1 out 0 1k$comment", 1e3},
    {AMPERE ".PARAM a=1w$comment a=2\nR1 out 0 a", 1},
    {AMPERE "R$1 out a$b 2\nR2 a$b 0 3", 5},
    {AMPERE "R~!@#%^&*-_+<>?/[]|:; out ~!@#%^&*-_+<>?/[]|:; 2\nR2 ~!@#%^&*-_+<>?/[]|:; 0 3", 5},
    {AMPERE "R1 out a{1} 2\nR2 a[1] 0 3", 5},
    {AMPERE "R1\n+ out\n* between\n\n  +0 R=\n$ and more\n+5", 5},
    {AMPERE "R1 ou\\\\\nt 0 R='8- \\\\\n 3'", 5},
    {AMPERE "R1 out 0 \"2 + 3\"", 5},
    {AMPERE "R1 out 0 {2 + 3}", 5},
    {AMPERE "R1 out 0 5\n.title it's (prose", 5},
    {AMPERE ".para a=1 b = 2, c 3\n.parameters d=a+b*c\n.paramet e=(d-2)\nR1 out 0 e", 5},
    {AMPERE ".param a=2 + b=3\nR1 out 0 'a+b'", 5},
    {AMPERE ".param x=1<2 y=x==1 z=x!=y w=x&&y u=z||0 v=x>=y\nR1 out 0 'x+y+z+w+u+v'", 4},
    {AMPERE ".SUBCKT (load) a r=5\nR1 a 0 r\n.ENDS\nX1 out load", 5},
    {AMPERE ".macro load a\nR1 a 0 5\n.eom\nX1 out load", 5},
};

START_TEST(text_is_read_by_the_rules)
{
    assert_dc(READ[_i], nullptr);
}
END_TEST

static const BadCase REFUSED[] = {
    {"+ 5", "deck.sp:2: error: a '+' line has nothing to continue"},
    {"R1 a 0 '5", "deck.sp:2: error: the closing ' is missing"},
    {"R1 a no\\\\\n de2 5", "wrong number of nodes"},
    {"R1 a 0 R=", "R= has no value"},
    {"R1 a 0 4k7", "unexpected 7"},
    {"* a\nJ1 a b c njf", "deck.sp:3: error: unknown element 'J1'"},
    {".noise v(a) v1", "command '.noise'"},
    {".parm a=1", "the nearest name is '.param'"},
    {".param", ".param defines nothing"},
    {".param a", "parameter 'a' has no value"},
    {".param 1a=2", "not a parameter name"},
    {".param b=1 c=1 d=1 a = b + c + d", "single quotes"},
    {".subckt s a\nR1 a 0 1", "deck.sp:2: error: subcircuit 's' has no .ends"},
    {".ends", ".ends without a .subckt"},
    {".model m", ".model needs a name and a type"},
    {".include", "needs a file name"},
    {".include 'absent.inc'", "deck.sp:2: error: cannot find the file 'absent.inc'"},
    {".lib slow", ".endl is missing"},
};

START_TEST(bad_text_is_refused)
{
    assert_refused(REFUSED[_i]);
}
END_TEST

static const struct {
    DcCase dc;
    const char *warning;
} DOUBTFUL[] = {
    {{AMPERE "R1 out 0 5 * 2", 5}, "read as a comment"},
    {{AMPERE ".param a = 5 ** 2\nR1 out 0 a", 5}, "read as a comment"},
    {{AMPERE ".param a = 5 * 2 b=1\nR1 out 0 a", 5}, "read as a comment"},
    {{AMPERE "R1 out 0 5X", 5}, "X is not a scale factor"},
    {{AMPERE "R1 out 0 5 tol=0.1", 5}, "tol= is not simulated"},
    {{AMPERE "R1 out 0 5\n.option post accurate=1", 5}, "ignored: post, accurate"},
    {{AMPERE ".subckt s a\nR1 a 0 1\n.ends\n.subckt s a\nR1 a 0 5\n.ends\nX1 out s", 5}, "replaces the one"},
};

START_TEST(what_may_not_be_meant_is_warned_of)
{
    assert_dc(DOUBTFUL[_i].dc, DOUBTFUL[_i].warning);
}
END_TEST

START_TEST(includes_nest_and_start_from_the_file_that_names_them)
{
    ck_assert_int_eq(run_shell("mkdir 'My Parts'").status, 0);
    write_file("My Parts/Outer.inc", "R1 out a 2\n.inc \"inner.inc\"\n");
    write_file("My Parts/inner.inc", "R2 a 0 3");
    assert_dc((DcCase){AMPERE ".INCLUDE 'My Parts/Outer.inc'", 5}, nullptr);
    assert_dc((DcCase){AMPERE ".inclu 'my parts\\outer.INC'", 5}, "; using 'My Parts/Outer.inc'");
    ck_assert_int_eq(run_shell("mkdir decks").status, 0);
    write_file("decks/moved.inc", ".inc 'C:\\Users\\me\\My Parts\\Outer.inc'\n");
    assert_dc((DcCase){AMPERE ".include decks/moved.inc", 5}, "; using 'decks/../My Parts/Outer.inc'");
}
END_TEST

START_TEST(an_include_may_stand_inside_an_open_pwl)
{
    write_file("points.inc", "+ 0 0\n* a comment\n+ 1n 2\n");
    Waves waves = simulate("V1 a 0 PWL(\n.include 'points.inc'\n+ 2n 0 )\nR1 a 0 1\n.tran 10p 2n");
    ck_assert_double_eq_tol(wave_at(&waves, "v(a)", 0.5e-9), 1.0, 1e-6);
    ck_assert_double_eq_tol(wave_at(&waves, "v(a)", 1.75e-9), 0.5, 1e-6);
}
END_TEST

START_TEST(lib_reads_one_section)
{
    write_file("corners.lib", ".lib slow\n.param r=7\n.lib 'corners.lib' common\n.endl slow\n"
                              ".LIB Fast\n.param r=3\n.lib 'corners.lib' common\n.ENDL\n"
                              ".lib common\nR1 out 0 r\n.endl\nR9 out 0 1\n");
    assert_dc((DcCase){AMPERE ".lib 'corners.lib' slow", 7}, nullptr);
    assert_dc((DcCase){AMPERE ".lib corners.lib FAST", 3}, nullptr);
    assert_refused((BadCase){".lib 'corners.lib' slwo", "'slow'"});
}
END_TEST

START_TEST(the_title_and_what_follows_the_end_are_not_read)
{
    write_file("deck.sp", "R9 out 0 1\r\n" AMPERE "R1 out 0 5\r\n.op\r\n.end\r\nR8 out 0 1\r\n");
    assert_contains(run_shell("$ibisim run deck.sp").out, "v(out) = 5\n");
    write_file("deck.sp", "title\n" AMPERE "R1 out 0 5\n.op\n");
    assert_contains(run_shell("$ibisim run deck.sp").err, "cut short");
}
END_TEST

void add_tests(TCase *tests)
{
    add_table_test(tests, text_is_read_by_the_rules, READ);
    add_table_test(tests, bad_text_is_refused, REFUSED);
    add_table_test(tests, what_may_not_be_meant_is_warned_of, DOUBTFUL);
    tcase_add_test(tests, includes_nest_and_start_from_the_file_that_names_them);
    tcase_add_test(tests, an_include_may_stand_inside_an_open_pwl);
    tcase_add_test(tests, lib_reads_one_section);
    tcase_add_test(tests, the_title_and_what_follows_the_end_are_not_read);
}
