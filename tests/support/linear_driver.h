/* The tables of an IBIS driver whose waveforms are known by hand. */
#pragma once

/* With a [Voltage Range] of 2 V: 50 ohms from a voltage that moves between 0 and 2 V in 1 ns. */
#define LINEAR_DRIVER                                                                            \
    "[Pulldown]\n-2 -0.04 NA NA\n4 0.08 NA NA\n[Pullup]\n-2 0.04 NA NA\n4 -0.08 NA NA\n[Ramp]\n" \
    "dV/dt_r 0.6/0.6n NA NA\ndV/dt_f 0.6/0.6n NA NA\nR_load = 50\n"
