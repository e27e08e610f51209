#include "support/decks.h"

#include <stdlib.h>

void assert_dc(DcCase expected, const char *warning)
{
    Waves waves = simulate(text_of("%s\n.op", expected.deck));
    double volts = wave_value(&waves, "v(out)", 0);
    ck_assert_msg(fabs(volts - expected.volts) <= 1e-7 * fabs(expected.volts), "%.10g, not %.10g, from:\n%s",
                  volts, expected.volts, expected.deck);
    if (warning)
        assert_contains(messages(), warning);
    else
        ck_assert_str_eq(messages(), "");
}

void assert_refused(BadCase expected)
{
    assert_contains(refuse(text_of("%s\n.tran 10p 1n", expected.deck)), expected.message);
}

double miss_from_ngspice(const Waves *waves, const char *circuit, const char *node)
{
    double stop = wave_time(waves, waves->rows - 1);
    const char *name = text_of("v(%s)", node);
    write_file("peer.cir", text_of("title\n%s\n.option reltol=1e-5\n.control\ntran %g %g 0 %g\n"
                                   "wrdata peer.txt %s\nquit\n.endc\n.end\n",
                                   circuit, stop / 2e4, stop, stop / 2e4, name));
    Outcome outcome = run_shell("timeout 30 ngspice -b peer.cir");
    char *at = (char *)read_file("peer.txt");
    ck_assert_msg(at, "ngspice failed:\n%.1500s", outcome.err);
    double worst = 0.0, time = 0.0, low = INFINITY, high = -INFINITY;
    while (at[strspn(at, " \n")]) {
        time = strtod(at, &at);
        double volts = strtod(at, &at);
        low = smaller(low, volts);
        high = larger(high, volts);
        worst = larger(worst, fabs(volts - wave_at(waves, name, smaller(time, stop))));
    }
    ck_assert_double_eq_tol(time, stop, 1e-3 * stop);
    return worst / (high - low);
}
