#define _GNU_SOURCE /* for affinity */
#include "base/threads.h"

#include <sched.h>
#include <signal.h>

typedef struct {
    void (*work)(void *self, size_t k);
    void *self;
    size_t number;
    Ledger *ledger;
    pthread_t thread;
    cpu_set_t cores; /* that it is to take back, if it is placed */
    bool is_placed, has_thread, succeeded;
    Failure failure;
} Task;

struct Team {
    Task *tasks;
    size_t count, started;
};

static void do_work(void *pointer)
{
    const Task *task = pointer;
    task->work(task->self, task->number);
}

static void *run_task(void *pointer)
{
    Task *task = pointer;
    task->succeeded = guard_run(task->ledger, do_work, task, &task->failure);
    return nullptr;
}

static void *begin_thread(void *pointer)
{
    const Task *task = pointer;
    if (task->is_placed)
        sched_setaffinity(0, sizeof task->cores, &task->cores);
    return run_task(pointer);
}

/* Linux may queue a new thread behind its creator, and take milliseconds to move it to an idle core. So it
 * begins on any other, and then takes back all of `cores`. Returns false if there is no other. */
static bool begin_elsewhere(pthread_attr_t *attributes, cpu_set_t *cores)
{
    int own = sched_getcpu();
    if (own < 0 || sched_getaffinity(0, sizeof *cores, cores) != 0 || CPU_COUNT(cores) < 2)
        return false;
    cpu_set_t others = *cores;
    CPU_CLR((size_t)own, &others);
    return pthread_attr_setaffinity_np(attributes, sizeof others, &others) == 0;
}

Team *team_create(Arena *arena, size_t count, void (*work)(void *self, size_t k), void *self)
{
    Team *team = NEW(arena, Team);
    *team = (Team){NEW_ARRAY(arena, Task, count), count, 1};
    for (size_t k = 0; k < count; k++)
        team->tasks[k] = (Task){work, self, k, guard_ledger()};
    return team;
}

/* The new thread takes no signals, which are for the program's own. */
void team_grow(Team *team)
{
    if (team->started >= team->count)
        return;
    Task *task = &team->tasks[team->started++];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    task->is_placed = begin_elsewhere(&attributes, &task->cores);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    task->has_thread = pthread_create(&task->thread, &attributes, begin_thread, task) == 0;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

Failure team_run(Team *team)
{
    if (team->count == 0)
        return (Failure){};
    run_task(team->tasks);
    Failure failure = team->tasks->succeeded ? (Failure){} : team->tasks->failure;
    for (Task *task = team->tasks + 1; task < team->tasks + team->started; task++) {
        if (task->has_thread)
            pthread_join(task->thread, nullptr);
        else
            run_task(task);
        failure = task->succeeded ? failure : task->failure;
    }
    return failure;
}

void threads_run(size_t count, void (*work)(void *self, size_t k), void *self)
{
    Arena scratch = {};
    Team *team = team_create(&scratch, count, work, self);
    while (team->started < count)
        team_grow(team);
    Failure failure = team_run(team);
    arena_free(&scratch);
    if (*failure.cause)
        guard_fail(failure.cause);
}
