/* Finds the least series resistor that keeps a receiver under 2 V: best_resistor examples/sweep.sp
 *
 * cc best_resistor.c $(pkg-config --cflags --libs ibisim) -o best_resistor */
#include <ibisim.h>

#include <stdio.h>

static const double LIMIT_VOLTS = 2.0;

/* Stops the run as soon as the first probe is over the limit. */
static int is_over(void *user, double time, const double *values, size_t count)
{
    *(double *)user = time;
    return count > 0 && values[0] > LIMIT_VOLTS;
}

static void print_diagnostics(ibisim *simulator)
{
    const ibisim_diagnostic *diagnostic = NULL;
    for (size_t k = 0; (diagnostic = ibisim_diagnostic_at(simulator, k)); k++)
        fputs(diagnostic->text, stderr);
}

int main(int argc, char **argv)
{
    ibisim *simulator = argc == 2 ? ibisim_create() : NULL;
    if (!simulator) {
        fputs("usage: best_resistor DECK\n", stderr);
        return 2;
    }
    ibisim_status status = ibisim_load(simulator, argv[1]) == IBISIM_OK ? IBISIM_STOPPED : IBISIM_BAD_INPUT;
    for (int ohms = 0; status == IBISIM_STOPPED && ohms <= 50; ohms += 2) {
        double time = 0.0;
        status = ibisim_set_parameter(simulator, "series", ohms);
        if (status == IBISIM_OK)
            status = ibisim_run(simulator, is_over, &time);
        if (status == IBISIM_STOPPED)
            printf("%2d ohms: %s is too high at %.2f ns\n", ohms, ibisim_signal_name(simulator, 0),
                   time * 1e9);
        if (status == IBISIM_OK)
            printf("%2d ohms will do: the peak is %.3f V\n", ohms, ibisim_measure(simulator, "peak"));
    }
    print_diagnostics(simulator);
    ibisim_destroy(simulator);
    return (int)status;
}
