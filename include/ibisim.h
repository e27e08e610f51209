/* libibisim: runs ibisim's decks from a program.
 *
 * A handle holds one deck. One thread at a time may use a handle; different handles may run at once.
 * The library prints nothing and writes no file. Texts are UTF-8. What it returns lasts until the handle's
 * next load or run, and later versions may add members at the end of each struct. It never ends the process.
 * A call that runs out of memory returns IBISIM_RUN_FAILED, with a diagnostic. If that call is a load or a
 * run, the handle gives back its memory and holds no deck until the next load.
 */
#ifndef IBISIM_H
#define IBISIM_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ibisim ibisim;

typedef enum {
    IBISIM_OK = 0,
    IBISIM_STOPPED = 1,   /* by the callback, or by ibisim_cancel() */
    IBISIM_BAD_INPUT = 2, /* the diagnostics say why */
    IBISIM_RUN_FAILED = 3
} ibisim_status;

/* Such as "0.1.0". */
const char *ibisim_version(void);

/* NULL if there is no memory. */
ibisim *ibisim_create(void);
void ibisim_destroy(ibisim *handle); /* accepts NULL */

/* Reads and checks a deck, in place of any earlier deck and its settings. Of a sweep, runs take the first
 * point. Its files are read, and its models fitted, once for all the runs that follow. */
ibisim_status ibisim_load(ibisim *handle, const char *path);

/* The same for a deck in memory. `path` names it in diagnostics, and the files it names are found from there.
 */
ibisim_status ibisim_load_text(ibisim *handle, const char *path, const char *text);

/* A load that leaves it to each run to check the circuit, with the settings of that run. `text` may be NULL,
 * to read the file. */
ibisim_status ibisim_load_unchecked(ibisim *handle, const char *path, const char *text);

/* Loads the deck that `ibisim link` would make. `options` holds pairs of a name and a value, and then NULL:
 * tx, rx, rate, channel, series, termination, differential, pattern, bits, corner, vdiff and limit. */
ibisim_status ibisim_load_link(ibisim *handle, const char *const *options);

/* The text of the deck that is loaded, or NULL. */
const char *ibisim_deck_text(const ibisim *handle);

/* Sets a top-level .param for the runs that follow. */
ibisim_status ibisim_set_parameter(ibisim *handle, const char *name, double value);

/* Sets every buffer's corner: "typ", "min", "max", "fast" or "slow"; NULL leaves each its own. */
ibisim_status ibisim_set_corner(ibisim *handle, const char *corner);

/* The next three only keep what they are given. The runs that follow check it. */

/* Sets a top-level .param: to that string if the deck defines it with str(), and else to that expression.
 * NULL gives it the deck's value again. */
ibisim_status ibisim_set_text(ibisim *handle, const char *name, const char *text);

/* Sweeps one instead, through strings or numbers that end with NULL. The last that is set changes fastest. */
ibisim_status ibisim_set_sweep(ibisim *handle, const char *name, const char *const *values);

/* Sets an option, or with NULL takes it back:
 *   corner, jobs, max-flight   as `ibisim run` takes them, but `jobs` is 1 by default
 *   check                      "yes" to time flights too, as --check does
 *   eyes                       "yes" to judge each receiver's eye
 *   rate, threshold, mask      as `ibisim report` takes them. Each implies `eyes`
 *   point                      the point of a sweep that ibisim_run() takes, from 1
 *   waveforms                  "yes" to keep them in memory, as tables */
ibisim_status ibisim_set_option(ibisim *handle, const char *name, const char *value);

/* The name of a probed signal, such as "v(out)", or NULL past the last. */
const char *ibisim_signal_name(const ibisim *handle, size_t index);

/* Gets each row that `ibisim run` would write. It returns 0 to go on, and must not load or run this handle.
 */
typedef int (*ibisim_callback)(void *user, double time, const double *values, size_t count);

/* Runs the deck. `callback` may be NULL. */
ibisim_status ibisim_run(ibisim *handle, ibisim_callback callback, void *user);

/* Runs every point of the deck's sweep. A point that cannot be run fails the verdict, but not the call. */
ibisim_status ibisim_run_sweep(ibisim *handle);

/* Makes the load or run that is under way, or else the next one, return IBISIM_STOPPED soon. The handle then
 * holds no deck. Any thread may call this, and so may a signal handler. */
void ibisim_cancel(ibisim *handle);

/* The result of a .measure in the last run; NaN if there is none of that name, or it found nothing. */
double ibisim_measure(const ibisim *handle, const char *name);

/* Only IBISIM_PASS is a pass. */
typedef enum {
    IBISIM_UNTESTED = 0, /* nothing was judged */
    IBISIM_MEASURED = 1, /* of a check that has no limit */
    IBISIM_PASS = 2,
    IBISIM_FAIL = 3
} ibisim_outcome;

typedef struct {
    ibisim_outcome outcome;
    const char *summary;           /* such as "9 of 9 checks held at 1 receiver" */
    size_t judged, failed;         /* checks, or a sweep's points */
    const char *worst;             /* the check with the least headroom, as "subject:name"; or NULL */
    const char *const *not_judged; /* what was left out, and why; ends with NULL */
} ibisim_verdict;

/* Of the last run or sweep; NULL unless that returned IBISIM_OK. */
const ibisim_verdict *ibisim_last_verdict(const ibisim *handle);

/* The worst case of one check. A number that does not apply is NaN. */
typedef struct {
    const char *subject; /* a receiver, a driver or a signal; "check" for a .check */
    const char *name, *unit;
    ibisim_outcome outcome;
    double value, limit, margin, time;
    int is_assumed;   /* the limit is a default: neither the model nor the deck gave it */
    const char *note; /* or NULL */
} ibisim_check;

/* Of the last run, or NULL past the last. */
const ibisim_check *ibisim_check_at(const ibisim *handle, size_t index);

/* The figures of `ibisim eye`. A closed eye has no height or width. */
typedef struct {
    const char *receiver, *signal;
    int is_open;
    double height, width, jitter_pp, jitter_rms, bit_time, threshold;
    double mask_margin; /* 0.25 if the mask could grow by 25%; NaN without one */
    /* How many traces pass through each cell: by rows from `bottom` to `top`, over one bit from the centre.
     */
    const double *density;
    size_t rows, columns;
    double bottom, top;
} ibisim_eye;

/* One for each receiver whose eye the last run found, or NULL past the last. */
const ibisim_eye *ibisim_eye_at(const ibisim *handle, size_t index);

/* It has either numbers or texts. An empty cell is NaN or "". */
typedef struct {
    const char *name;
    size_t rows;
    const double *numbers;
    const char *const *texts;
} ibisim_column;

/* A column of a table that the last run or sweep made, or NULL past the last:
 *   measures       name, value, and why it found nothing
 *   tran, ac, dc   with `waveforms`: the columns of the CSV file
 *   op             with `waveforms`: what .op prints, as one row
 *   lin            with `waveforms`: the frequency, each port's ohms, then S by rows, real and imaginary
 *   points         of a sweep: the columns of its CSV file
 *   choices        of a sweep: its ranking, best first */
const ibisim_column *ibisim_column_at(const ibisim *handle, const char *table, size_t index);

typedef enum { IBISIM_NOTE = 0, IBISIM_WARNING = 1, IBISIM_ERROR = 2 } ibisim_severity;

typedef struct {
    ibisim_severity severity;
    const char *file; /* or NULL */
    int line;         /* or 0 */
    const char *cause;
    const char *text; /* all of it, as the command prints it */
} ibisim_diagnostic;

/* The messages since the last load or run began, or NULL past the last. */
const ibisim_diagnostic *ibisim_diagnostic_at(ibisim *handle, size_t index);

#ifdef __cplusplus
}
#endif

#endif
