/* Verilog-AMS and VHDL-AMS: operators against closed forms, and what is refused. */
#include "support/decks.h"

#define VERILOG(items) \
    "m.va",            \
        "`timescale 1ns/1ps\nmodule m(in, out); inout in, out; electrical in, out;\n" items "\nendmodule\n"
#define OUTPUT(value) VERILOG("analog V(out) <+ " value ";")
#define VHDL(declarations, statements)                                                                 \
    "m.vhd", "entity m is port (terminal a, b : electrical); end;\narchitecture x of m is quantity u " \
             "across a; quantity v across i through b;\n" declarations " begin " statements "\nend;\n"

#define OLD_HEADER \
    "nature Current access = I; endnature discipline current potential Current; enddiscipline\n"

/* The input rises by 1 V from 1 ns to 2 ns. */
static const char *deck_with(const char *file, const char *text, const char *analysis)
{
    write_file(file, text);
    return text_of(".hdl '%s'\nV1 in 0 PWL(0 0 1n 0 2n 1) AC 1\nX1 in out m\nR1 out 0 1k\n%s\n", file,
                   analysis);
}

/* 1 - (1 - 1/e) / e: a pole of 1 ns, 1 ns after the ramp. */
#define LAGGED 0.767456

static const struct {
    const char *file, *text;
    double nanoseconds, volts;
} COURSES[] = {
    {OUTPUT("1n * V(in) * ddt(V(in))"), 1.6, 0.6},
    {OUTPUT("1n * ddt(V(in) ** 2)"), 1.6, 1.2},
    {OUTPUT("idt(1G * V(in), 0.25)"), 3.0, 1.75},
    {OUTPUT("idt(1G * (V(in) - V(out)))"), 3.0, LAGGED},
    {OUTPUT("idtmod(1G, 0, 2)"), 3.5, 1.5},
    {OUTPUT("$abstime > 3.31n && $abstime < 3.33n"), 3.32, 1.0},
    {OUTPUT("(1 ? 1 : V(in)) / 2"), 1.0, 0.5},
    {OUTPUT("absdelay(V(in), 1.3n)"), 2.7, 0.4},
    {OUTPUT("slew(V(in), 0.5G)"), 2.5, 0.75},
    {OUTPUT("transition(V(in) > 0.5, 1n, 0.4n)"), 2.6, 0.25},
    {OUTPUT("laplace_nd(V(in), {1}, {1, 1n})"), 3.0, LAGGED},
    {OUTPUT("laplace_zp(V(in), {-2G, 0}, {-2G, 0, -1G, 0})"), 3.0, LAGGED},
    {OUTPUT("laplace_np(V(in), {1}, {0, 1G, 0, -1G})"), 2.0, 0.158529}, /* t - sin t */
    {OUTPUT("$table_model(V(in), {0, 0.25, 0.5}, {0, 1, 1.5})"), 1.75, 2.0},
    {VERILOG("real x[0:4], y[0:4]; integer k; analog begin @(initial_step) for (k = 0; k < 5; k = k + 1) "
             "begin x[k] = k; y[k] = k * k; end\n"
             "V(out) <+ $table_model(5 * V(in), x, y) + $table_model(9 * V(in), x, y, \"LC\") + "
             "$table_model(-V(in), x, y, \"LC\"); end"),
     1.5, 6.5 + 16.0 - 0.5},
    {VERILOG(
         "analog function real f; inout [0:1] a; real a[0:1]; begin f = a[0]; a[0] = a[1]; end endfunction\n"
         "real b[1:2], c; analog begin b[1] = 1; b[2] = V(in); c = f(b); V(out) <+ c + 2 * b[1]; end"),
     1.25, 1.5},
    {OUTPUT("1G * max(last_crossing(V(in) - 0.3, 1), 0)"), 3.0, 1.3},
    {VERILOG("analog V(out) : ddt(V(out)) == 1G * V(in, out);"), 3.0, LAGGED},
    {VERILOG("reg a = 0; initial begin #1 a = 1; #1 a = 0; end wire w; assign #(0.2, 0.7) w = a; analog "
             "V(out) <+ idt(1G * w, 0);"),
     3.5, 1.5},
    {VHDL("constant k : real_vector := (1.0, 2.0) & 3.0 & (0 => 4.0);", "v == k(2) * k(3);"), 1.0, 12.0},
    {"m.va",
     OLD_HEADER "module m(inout electrical in, out); analog I(in, out) <+ V(in, out) / 1k; endmodule\n", 3.0,
     0.5},
    {OUTPUT("ddx(V(in) ** 3, V(in)) + 7 / 2"), 1.5, 3.75},
    {VERILOG("real t; analog begin @(cross(V(in) - 0.3, 1)) t = $abstime; @(cross(V(in) - 0.6, -1)) t = 0; "
             "V(out) <+ t / 1n; end"),
     3.0, 1.3},
    {VERILOG(
         "integer n; analog begin @(initial_step) n = 10; @(timer(0.5n, 1n)) n = n + 1; V(out) <+ n; end"),
     3.0, 13.0},
    {VERILOG("real a[1:3]; integer k; analog begin for (k = 1; k <= 3; k = k + 1) a[k] = k * k; k = 0;"
             "while (k < 2.5 * V(in)) k = k + 1; V(out) <+ k > 0 ? a[k > 0 ? k : 1] : 0; end"),
     1.6, 4.0},
    {VERILOG(
         "analog function real f; input x; output y; real x, y; begin y = 2 * x; f = x + 1; end endfunction\n"
         "real y, z; analog begin z = f(V(in), y); case (1) 0: z = 0; default: z = z * y; endcase V(out) <+ "
         "z; end"),
     3.0, 4.0},
    {VERILOG("analog if (V(in) > 0.5) V(in, out) <+ 0; else I(in, out) <+ 0;"), 1.8, 0.8},
    {VERILOG("analog begin I(in) <+ V(in) + ddt(1n * V(in)); V(out) <+ I(<in>); end"), 1.5, 1.5},
    {VERILOG("analog V(in, out) <+ 1u * ddt(I(in, out));"), 3.0, LAGGED},
    {VERILOG("reg c = 0; integer n = 0; always #0.25 c = ~c; always @(posedge c) n <= #0.1 n + 1; analog "
             "V(out) <+ n;"),
     2.8, 5.0},
    /* A derivative under a condition starts from where its input is. */
    {VERILOG("analog if (analysis(\"ic\")) V(out) <+ 2; else I(out) <+ 1p * ddt(V(out));"), 1.0, 2.0 / M_E},
    {VERILOG("analog if (V(in) < 0.5) V(out) <+ 2; else I(out) <+ 1p * ddt(V(out));"), 2.5, 2.0 / M_E},
    {VERILOG("analog begin I(out) <+ 1p * ddt(V(out)); if (V(in) < 0.5) V(out) <+ 2; end"), 2.5, 2.0 / M_E},
    {VERILOG("real q; analog if (V(in) < 0.5) V(out) <+ 2; else begin q = 0.5p * V(out) ** 2; I(out) <+ "
             "ddt(q); end"),
     2.0, 1.5},
    {VERILOG(
         "analog if (V(in) < 0.5) I(out) <+ ddt(1p * (V(out) - 5)); else I(out) <+ ddt(2p * (V(out) + 5));"),
     1.6, 0.0},
    {VHDL("", "if not u'above(0.5) use v == 2.0; else i == 1.0e-12 * v'dot; end use;"), 2.5, 2.0 / M_E},
    /* The size of an equation does not matter. */
    {VERILOG("electrical x; analog begin I(x) <+ ddt(V(x)) - 1G * V(in, x); V(out) <+ V(x); end"), 3.0,
     LAGGED},
    {VERILOG("analog I(out) <+ ddt(V(out)) - 1G * V(in, out);"), 3.0, LAGGED},
    {VHDL("quantity q : real;", "q'dot == 1.0e9 * (u - q); v == q;"), 3.0, LAGGED},
    {VHDL("quantity d : real;", "1.0e-12 * d == 1.0e-3 * (u - v); v'dot == d;"), 3.0, LAGGED},
    /* Second derivatives. */
    {VHDL("", "v'dot'dot == 1.0e18 * (u - v);"), 2.0, 0.158529},
    {VERILOG("real r; analog begin r = ddt(V(in) ** 3) / 1G; V(out) <+ 1n * ddt(r); end"), 1.5, 3.0},
    {OUTPUT("1n * ddt(V(in) + 1n * V(in) * ddt(V(in) ** 2))"), 1.5, 3.0},
    /* What has no value does no harm where it is not used, or on the way to the operating point. */
    {VERILOG("analog function real f; input x; if (x > 1) f = 1; else f = 2; endfunction\n"
             "analog V(out) <+ V(in) < 0.5 ? f(sqrt(0.5 - V(in))) : 7;"),
     3.0, 7.0},
    {VERILOG("electrical x; analog begin V(x) <+ V(in) + 1; V(out) <+ sqrt(V(x) - 0.75); end"), 0.5, 0.5},
    {VHDL("", "v + 1.0e-9 * v'dot == u;"), 3.0, LAGGED},
    {VHDL("quantity q : real;", "q == 1.0e9 * u'integ; v == q'delayed(0.5e-9);"), 3.0, 1.0},
    {VHDL("", "v == u'slew(0.5e9);"), 2.5, 0.75},
    {VHDL("", "v == u'ltf((0 => 1.0), (1 => 1.0e-9, 0 => 1.0));"), 3.0, LAGGED},
    {VHDL("", "i == 1.0e-12 * v'dot; break v => 2.0;"), 1.0, 2.0 / M_E},
    {VHDL("quantity q : real;",
          "q'dot == 1.0e9; v == q; break q => 0.25; break q => q - 1.0 when q'above(1.5);"),
     3.5, 0.75},
    {VHDL("type list is array (positive range <>) of real; constant k : list := (1.0, 2.0);"
          "constant c : real_vector(3 downto 0) := (1 to 2 => 10.0, 3 => 20.0, others => 40.0);",
          "v == k(1) + c(0) - c(3) + c(2);"),
     1.0, 31.0},
    {VHDL("function squares(x : real_vector) return real_vector is variable y : real_vector(x'range) := "
          "(others => 0.0);"
          "begin for k in x'reverse_range loop y(k) := x(k) ** 2; end loop; return y; end;"
          "function sum_below(x : real_vector; most : real) return real is variable sum : real := 0.0; begin "
          "for k in x'range loop next when k = 3; exit when x(k) > most; sum := sum + x(k); end loop; return "
          "sum; end;"
          "constant roots : real_vector(2 to 6) := (1.0, 2.0, 3.0, 4.0, 0.5); constant k : real_vector := "
          "squares(roots);",
          "v == sum_below(k, 20.0 * u);"),
     1.6, 10.0},
    {VHDL("signal s : std_logic := 'L'; signal n : integer := 0;",
          "s <= 'H' after 1 ns; process (s) begin if rising_edge(s) and s /= '1' then n <= 5; end if; end "
          "process;"
          "case n use when 4 to 6 => v == 1.0; when others => v == 0.0; end case;"),
     1.5, 1.0},
    {VHDL("constant fast : boolean := false;",
          "g : if fast generate v == u; end generate; h : if not fast generate signal s : real := 0.0; begin "
          "b : block is begin s <= 3.0 after 1 ns; end block; v == s; end generate;"),
     1.5, 3.0},
    {VERILOG(
         "`define LAST 3 - 1\nelectrical [`LAST:0] bus; genvar k; analog for (k = 0; k < 3; k = k + 1) begin "
         "V(bus[k]) <+ V(in) * 2 ** k; V(out) <+ V(bus[k]); end"),
     1.5, 3.5},
    {VERILOG("real r; analog begin if (sqrt(-1 - V(in)) > 0) r = 1; r = 2; V(out) <+ min(r, 1 / V(in)); end"),
     0.5, 2.0},
    {VHDL("", "v == u'ltf((1.0, 0.0), (1.0, 1.0e-9));"), 3.0, LAGGED},
    {VHDL("", "if u'above(0.5) use v == 1.0e-9 * u'dot + u; else i == 0.0; end use; break on u'above(0.5);"),
     1.7, 1.7},
    {VHDL("signal c : bit; signal n : real := 0.0;",
          "c <= not c after 0.25 ns; v == n'ramp(0.1e-9);"
          "process (c) begin if rising_edge(c) then n <= n + 1.0; end if; end process;"),
     2.8, 5.5},
    {VHDL("signal s, a1, a2 : real := 0.0;",
          "process begin wait for 1 ns; s <= 1.0, 0.0 after 0.2 ns; wait; end process;"
          "a1 <= s after 1 ns; a2 <= transport s after 1 ns; v == a1 + 2.0 * a2;"),
     2.1, 2.0},
};

START_TEST(follows_its_closed_form)
{
    Waves waves = simulate(deck_with(COURSES[_i].file, COURSES[_i].text, ".tran 10p 4n"));
    ck_assert_double_eq_tol(wave_at(&waves, "v(out)", 1e-9 * COURSES[_i].nanoseconds), COURSES[_i].volts,
                            2e-3);
}

/* The imaginary part of the gain at 1e9 radians a second. */
static const struct {
    const char *file, *text;
    double gain;
} RESPONSES[] = {
    {OUTPUT("laplace_nd(V(in), {1}, {1, 1n})"), -0.5},
    {OUTPUT("absdelay(2 * V(in), 1n)"), -1.682942},
    {OUTPUT("idt(1G * V(in), 0)"), -1.0},
    {OUTPUT("idt(1G * (V(in) - V(out)))"), -0.5},
    {OUTPUT("(2 + V(in)) * ddt(1n * V(in))"), 2.0},
    {VERILOG("analog if (analysis(\"static\")) V(out) <+ 2; else V(out) <+ V(in) - 1n * ddt(V(out));"), -0.5},
    {OUTPUT("V(in) - 1n * ddt(V(out) + 2n * ddt(V(out)))"), -0.5},
    {VHDL("", "v + 1.0e-9 * v'dot == u; break v => 2.0;"), -0.5},
    {VHDL("", "if domain = quiescent_domain use v == 0.0; else v + 1.0e-9 * v'dot == u; end use;"), -0.5},
};

START_TEST(has_its_frequency_response)
{
    Waves waves = simulate(deck_with(RESPONSES[_i].file, RESPONSES[_i].text,
                                     ".ac lin 1 159.154943meg 159.154943meg\n.probe ac vi(out)"));
    ck_assert_double_eq_tol(wave_value(&waves, "vi(out)", 0), RESPONSES[_i].gain, 1e-5);
}

START_TEST(blames_the_file_that_includes_itself)
{
    write_file("loop.va", "`include \"constants.vams\"\n`include \"loop.va\"\n");
    assert_contains(refuse(deck_with(VERILOG("`include \"loop.va\""), ".op")),
                    "loop.va:2: error: 'loop.va' includes itself");
}

START_TEST(ends_a_run_that_rounding_has_stalled)
{
    write_file(OUTPUT("1u * ddt(ddt(V(in)))"));
    assert_contains(refuse(".hdl 'm.va'\nV1 in 0 SIN(1 1 1k 1m)\nX1 in out m\nR1 out 0 1k\n.tran 10u 10m\n"),
                    "the steps stay too short");
}

START_TEST(has_ports_of_other_kinds)
{
    write_file(
        "q.vhd",
        "entity q is port (quantity a : in real; quantity b : out real; signal c : out real := 0.25); end;\n"
        "architecture x of q is begin b == 3.0 * a; end;\n");
    write_file("v.va", "module v(a, b); input [1:0] a; output b; electrical [1:0] a; electrical b;\n"
                       "analog V(b) <+ V(a[1]) - V(a[0]); endmodule\n");
    assert_dc((DcCase){".hdl 'q.vhd'\n.hdl 'v.va'\nV1 a 0 1\nX1 a b c q\nX2 b c out v\n", 2.75}, nullptr);
}

START_TEST(takes_parameters_and_is_swept)
{
    write_file("d.va",
               "module d(a, c); inout a, c; electrical a, c; parameter real Is = 1 from (0:1], n = 1;\n"
               "analog I(a, c) <+ Is * (exp(V(a, c) / (n * $vt)) - 1); endmodule\n");
    Waves waves = simulate(".hdl 'd.va'\n.temp 27\n.model small d is=1e-14\nI1 0 out 1m\nX1 out 0 small n=2 "
                           "m=2\n.dc I1 1m 2m 1m\n");
    ck_assert_double_eq_tol(wave_value(&waves, "v(out)", 1), 2.0 * 0.02586493 * log(1e11), 1e-5);
    assert_contains(refuse(".hdl 'd.va'\nX1 out 0 d is=2\n.op\n"),
                    "parameter 'Is' is 2, which is outside its range");
    assert_contains(refuse(".hdl 'd.va'\nX1 out 0 d iss=2\n.op\n"), "unknown parameter 'iss'");
}

static const struct {
    const char *file, *text, *message;
} REFUSALS[] = {
    {OUTPUT("zi_nd(V(in), {1}, {1}, 1n)"), "m.va:3: error: 'zi_nd' is not supported"},
    {VERILOG("generate endgenerate"), "m.va:3: error: 'generate' is not supported"},
    {VERILOG("reg [1:0] bus;"), "m.va:3: error: vector 'bus' is not supported"},
    {VERILOG("electrical [1:0] bus; analog V(out) <+ V(bus[2]);"), "m.va:3: error: unknown name 'bus[2]'"},
    {VHDL("constant k : real_vector := (0 => 1.0, 2 => 1.0);", "v == k(0);"), "has no value for the index 1"},
    {VHDL("constant k : real_vector(0 to 1) := (2 => 1.0, others => 0.0);", "v == k(0);"),
     "an index outside its array"},
    {VERILOG("m again(in, out);"), "m.va:3: error: module 'm' holds itself"},
    {VERILOG("`include \"m.va\""), "includes itself"},
    {VERILOG("`define A `A\n`A"), "m.va:4: error: macro `A leads back to itself"},
    {VERILOG("analog function f; input x; f = f(x); endfunction analog V(out) <+ f(1);"),
     "function 'f' calls itself"},
    {VERILOG("analog while (V(in) < 2) ;"), "m.va:3: error: x1 stops at time 0 s: this loop does not end"},
    {VERILOG("reg a = 0; always a = ~a;"), "never waits"},
    {OUTPUT("sqrt(V(in) - 1)"), "m.va:3: error: x1 has no value at time 0 s"},
    {OUTPUT("sqrt(0.5 - V(in))"), "m.va:3: error: x1 has no value at time 1.5"},
    {OUTPUT("max(sqrt(0.5 - V(in)), 0.1)"), "m.va:3: error: x1 has no value at time 1.5"},
    {OUTPUT("sqrt(-1) > 0"), "m.va:3: error: x1 has no value at time 0 s"},
    {VERILOG("real r; analog begin r = sqrt(0.5 - V(in));\nif (r > 0) V(out) <+ 1; end"),
     "m.va:3: error: x1 has no value at time 1.5"},
    {VERILOG("analog if (ln(V(in) - 2) > 0) V(out) <+ 1;"), "m.va:3: error: x1 has no value at time 0 s"},
    {VERILOG("real r; analog begin @(cross(sqrt(0.5 - V(in)) - 1)) r = 1; V(out) <+ r; end"),
     "has no value at time 1.5"},
    {VERILOG("real r; analog begin @(timer(3n)) if (sqrt(-V(in)) > 1) r = 1; V(out) <+ r; end"),
     "has no value at time 3"},
    {VHDL("", "v == realmin(sqrt(0.5 - u), 0.1);"), "m.vhd:3: error: x1 has no value at time 1.5"},
    {VHDL("quantity q : real;", "q'dot == 1.0e9; v == q;"), "'q' has no state of rest"},
    {OUTPUT("ddt(ddt(ddt(V(in))))"), "m.va:3: error: a third derivative is not supported"},
    {OUTPUT("$table_model(1, {1, V(in), 2}, {0, 1, 2})"), "must rise"},
    {"m.va", OLD_HEADER "module m(inout current in, out); endmodule\n",
     "m.va:2: error: discipline 'current' is not supported"},
    {OUTPUT("idt(1)"), "give it an initial value"},
    {VERILOG("analog if (V(in) > 0.5) $error(\"above %g V\", 0.5);"), "above 0.5 V"},
    {VERILOG("analog @(final_step) $error(\"at the end\");"), "at the end"},
    {VHDL("", "v == u'zoh(1.0e-9);"), "m.vhd:3: error: the attribute 'zoh is not supported"},
    {"m.va", "`define ONLY_MACROS\n", "'m.va' holds no module"},
    {VHDL("", ""), "has 0 equations for 1 through and free quantities"},
    {VHDL("", "v == 0.0; break v'dot => 1.0;"), "m.vhd:3: error: a break can set only a quantity"},
    {VHDL("signal s : bit;", "v == 0.0; s <= not s;"), "keeps changing with no delay"},
    {VHDL("signal s : bit;", "v == 0.0; s <= '1'; s <= '0';"), "more than one driver"},
};

START_TEST(is_refused_by_name)
{
    assert_contains(refuse(deck_with(REFUSALS[_i].file, REFUSALS[_i].text, ".tran 10p 4n")),
                    REFUSALS[_i].message);
}

static const char *const BUFFERS[][3] = {{"Verilog-AMS", "verilog/buffer.vams", "buffer"},
                                         {"VHDL-AMS", "vhdl/buffer.vhd", "driver(nonlinear)"}};

#define LINE "T1 pad 0 far 0 Z0=90 TD=0.6n\nC2 far 0 1p\nR2 far mid 300\nV2 mid 0 0.9\n"

/* The same equations, with the gates' ramps written out. The reflections drive the clamps. */
static const char EQUIVALENT[] =
    LINE "Vdd vdd 0 1.8\nVu up 0 PWL(0 0 1.2008n 0 1.5008n 1 4.2018n 1 4.5018n 0)\n"
         "Vd down 0 PWL(0 0 0.2n 0 0.5n 1 1.2008n 1 1.5008n 0 4.2018n 0 4.5018n 1 6.2008n 1 6.5008n 0)\n"
         "B1 vdd pad I=v(up)*0.05*tanh(v(vdd,pad)/0.6)-1e-12*(exp(v(pad,vdd)/0.026)-1)\n"
         "B2 pad 0 I=v(down)*0.05*tanh(v(pad)/0.6)-1e-12*(exp(-v(pad)/0.026)-1)\n"
         "B3 q 0 V=v(pad)+0.2*v(pad)*v(pad)\nVq q q2 0\nCq q2 0 1p\nF1 pad 0 Vq 1\n";

START_TEST(runs_a_buffer_as_ngspice_does)
{
    write_file("model", read_file(project_path(text_of("tests/fuzz/seeds/%s", BUFFERS[_i][1]))));
    write_file(
        "b.ibs",
        text_of("[IBIS Ver] 6.0\n[File Name] b.ibs\n[Model] io\nModel_type I/O\nC_comp "
                "0\nVinl=0.6\nVinh=1.2\n[Voltage Range] 1.8\n"
                "[External Model]\nLanguage %s\nCorner Typ model %s\nParameters strength = 50m\n"
                "Ports D_drive D_enable D_receive A_puref A_pdref A_signal\n[End External Model]\n[End]\n",
                BUFFERS[_i][0], BUFFERS[_i][2]));
    Waves waves = simulate(
        LINE "Vi in 0 PULSE(0 1 1n 1p 1p 3n 20n)\nVe en 0 PULSE(1 0 6n 1p 1p 9n 20n)\n"
             "B1 pu pd pad in en seen file='b.ibs' model='io'\n.tran 5p 9n\n.probe v(pad) v(far) v(seen)\n");
    ck_assert_double_lt(miss_from_ngspice(&waves, EQUIVALENT, "pad far"), 3e-3);
    ck_assert_double_eq_tol(wave_crossing(&waves, "v(seen)", 0.5, 1.2e-9),
                            wave_crossing(&waves, "v(pad)", 1.2, 1.2e-9), 3e-12);
}

/* Each side is 50 ohms to 0 V or to the swing, with 100 ohms between them. */
START_TEST(runs_a_true_differential_model_at_its_corner)
{
    write_file("d.vams", "module pair(input d, inout electrical p, n); parameter real swing = 0.4;\n"
                         "analog begin I(p) <+ (V(p) - swing * transition(d)) / 50; I(n) <+ (V(n) - swing * "
                         "transition(~d)) / 50; end endmodule\n"
                         "module weak(input d, inout p, n); pair #(0.2) inner(d, p, n); endmodule\n");
    write_file("d.ibs",
               "[IBIS Ver] 6.0\n[File Name] d.ibs\n[Component] c\n[Package]\nR_pkg 0\nL_pkg 0\nC_pkg "
               "0\n[Pin] signal_name model_name\n1 p out\n2 n out\n"
               "[Diff Pin] inv_pin vdiff tdelay_typ\n1 2 0.1 0\n[Model] out\nModel_type Output_diff\nC_comp "
               "0\n[Voltage Range] 1.8\n"
               "[External Model]\nLanguage Verilog-AMS\nCorner Typ d.vams pair\nCorner Min d.vams weak\n"
               "Ports D_drive A_signal_pos A_signal_neg\n[End External Model]\n[End]\n");
    Waves waves = simulate(".ibis u1 file='d.ibs' component='c' typ=min\nV1 u1_1_i 0 PULSE(0 1 1n 1p)\nR1 "
                           "u1_1 u1_2 100\n.tran 10p 2n\n");
    ck_assert_double_eq_tol(wave_at(&waves, "v(u1_1)", 0.5e-9), 0.05, 1e-6);
    ck_assert_double_eq_tol(wave_at(&waves, "v(u1_1)", 1.5e-9), 0.15, 1e-6);
}

void add_tests(TCase *tests)
{
    add_table_test(tests, follows_its_closed_form, COURSES);
    add_table_test(tests, has_its_frequency_response, RESPONSES);
    tcase_add_test(tests, blames_the_file_that_includes_itself);
    tcase_add_test(tests, takes_parameters_and_is_swept);
    tcase_add_test(tests, runs_a_true_differential_model_at_its_corner);
    tcase_add_test(tests, has_ports_of_other_kinds);
    tcase_add_test(tests, ends_a_run_that_rounding_has_stalled);
    add_table_test(tests, is_refused_by_name, REFUSALS);
    add_table_test(tests, runs_a_buffer_as_ngspice_does, BUFFERS);
}
