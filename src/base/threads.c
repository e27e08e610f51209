#define _GNU_SOURCE /* for affinity */
#include "base/threads.h"

#include "base/arena.h"
#include "base/guard.h"

#include <sched.h>
#include <signal.h>

typedef struct {
    void (*work)(void *self, size_t k);
    void *self;
    size_t number;
    Ledger *ledger;
    pthread_t thread;
    const cpu_set_t *cores; /* that it is to take back, or nullptr */
    bool has_thread, succeeded;
    Failure failure;
} Task;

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
    if (task->cores)
        sched_setaffinity(0, sizeof *task->cores, task->cores);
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

/* The new threads take no signals, which are for the program's own. */
static void start_threads(Task *tasks, size_t count, cpu_set_t *cores)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    bool is_placed = count > 1 && begin_elsewhere(&attributes, cores);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    for (size_t k = 1; k < count; k++) {
        tasks[k].cores = is_placed ? cores : nullptr;
        tasks[k].has_thread = pthread_create(&tasks[k].thread, &attributes, begin_thread, &tasks[k]) == 0;
    }
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

void threads_run(size_t count, void (*work)(void *self, size_t k), void *self)
{
    Arena scratch = {};
    Task *tasks = NEW_ARRAY(&scratch, Task, count);
    for (size_t k = 0; k < count; k++)
        tasks[k] = (Task){work, self, k, guard_ledger()};
    cpu_set_t cores;
    start_threads(tasks, count, &cores);
    Failure failure = {};
    for (Task *task = tasks; task < tasks + count; task++) {
        if (task->has_thread)
            pthread_join(task->thread, nullptr);
        else
            run_task(task);
        failure = task->succeeded ? failure : task->failure;
    }
    arena_free(&scratch);
    if (*failure.cause)
        guard_fail(failure.cause);
}
