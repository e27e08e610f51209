#include "base/clock.h"
#include "cli/regress/suite.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    pid_t process; /* 0 once it has ended */
    double started;
} Job;

static void keep_messages(Context *context, CaseOutcome *outcome)
{
    size_t length = 0;
    FOR_EACH (const Diagnostic, diagnostic, context->diagnostics.list) {
        const char *text = diagnostic_text(&context->arena, diagnostic);
        if (diagnostic->severity == SEVERITY_ERROR && !*outcome->problem)
            snprintf(outcome->problem, sizeof outcome->problem, "%s", diagnostic->cause);
        if (length + strlen(text) < sizeof outcome->messages)
            length = (size_t)(stpcpy(outcome->messages + length, text) - outcome->messages);
    }
}

static _Noreturn void run_case(const char *folder, unsigned timeout, CaseOutcome *outcome)
{
    alarm(timeout);
    Context context = {0};
    Comparison comparison;
    if (case_read_limits(&context, folder, &outcome->limits) && case_compare(&context, folder, &comparison)) {
        outcome->is_compared = true;
        outcome->max_error = comparison.worst->max_error;
        outcome->max_time = comparison.worst->max_time;
        outcome->rms_error = comparison.rms_error;
        snprintf(outcome->signal, sizeof outcome->signal, "%s", comparison.worst->column.name);
    }
    keep_messages(&context, outcome);
    outcome->is_finished = true;
    _exit(EXIT_DONE);
}

static void explain_end(CaseOutcome *outcome, int status, unsigned timeout)
{
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM)
        snprintf(outcome->problem, sizeof outcome->problem, "it took more than %u s", timeout);
    else
        snprintf(outcome->problem, sizeof outcome->problem, "its process ended early: %s",
                 WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it failed");
    outcome->is_compared = false;
}

/* Waits for any one of the first `count` jobs. */
static bool collect(Cases *cases, Job *jobs, size_t count, const CaseOutcome *shared, unsigned timeout)
{
    int status = 0;
    pid_t ended = wait(&status);
    for (size_t k = 0; ended > 0 && k < count; k++)
        if (jobs[k].process == ended) {
            Case *self = &cases->items[k];
            jobs[k].process = 0;
            self->seconds = clock_seconds() - jobs[k].started;
            self->outcome = shared[k];
            if (!self->outcome.is_finished)
                explain_end(&self->outcome, status, timeout);
        }
    return ended > 0;
}

bool cases_run(Context *context, Cases *cases, size_t most_jobs, unsigned timeout,
               void (*show)(const Cases *, const Case *))
{
    size_t size = cases->count * sizeof(CaseOutcome), started = 0, running = 0, shown = 0;
    CaseOutcome *shared = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    Job *jobs = NEW_ARRAY(&context->arena, Job, cases->count);
    bool ok = shared != MAP_FAILED;
    signal(SIGCHLD, SIG_DFL);
    while (ok && shown < cases->count) {
        pid_t process = started < cases->count && running < most_jobs ? fork() : -1;
        if (process == 0)
            run_case(cases->items[started].folder, timeout, &shared[started]);
        if (process > 0) {
            jobs[started++] = (Job){process, clock_seconds()};
            running++;
            continue;
        }
        ok = running-- > 0 && collect(cases, jobs, started, shared, timeout);
        for (; shown < started && jobs[shown].process == 0; shown++)
            if (show)
                show(cases, &cases->items[shown]);
    }
    if (!ok)
        report_error(&context->diagnostics, NOWHERE, "cannot run the cases: %s", strerror(errno));
    if (shared != MAP_FAILED)
        munmap(shared, size);
    return ok;
}
