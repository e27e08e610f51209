/* Precautions against users' expressions, of whose shape nothing is known. */
#pragma once

/* Where one has no value or no slope, as at 0/0, they are taken this far to the side. */
constexpr double NUDGE_VOLTS = 1e-9;

/* A Newton move is halved while a value grows much, and ends so much steeper than it went. */
constexpr double STEEPEST_END = 4.0;
enum { MOST_HALVINGS = 40 };

/* The error that holds steps to the print step, of one that is so many of those long: it lets the length
 * double, keeps it, or halves it. */
static inline double print_step_error(double steps)
{
    return steps < 0.75 ? 0.0 : steps < 1.5 ? 0.5 : 2.0;
}
