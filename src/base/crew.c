#include "base/crew.h"

#include "base/clock.h"
#include "base/threads.h"

#include <sched.h>
#include <stdatomic.h>

/* A core that has gone to sleep can take this long to wake, above all in a virtual machine. So a thread keeps
 * watch for as long before it sleeps, and gives way to any other meanwhile. */
constexpr double WATCH_SECONDS = 1e-3;

struct Crew {
    void (*lead)(void *self, Crew *crew);
    void *self;
    Team *team;
    size_t size, idle, waiting; /* the threads; the helpers with no job; the jobs that have not begun */
    pthread_mutex_t lock;
    pthread_cond_t has_changed; /* a job was handed out or done, or the crew is dismissed */
    atomic_size_t changes;
    Job *first;
    atomic_bool is_dismissed;
};

/* These four are called with the lock. */
static void announce(Crew *crew)
{
    crew->changes++;
    pthread_cond_broadcast(&crew->has_changed);
}

static void await_change(Crew *crew)
{
    size_t seen = crew->changes;
    pthread_mutex_unlock(&crew->lock);
    for (double end = clock_seconds() + WATCH_SECONDS; crew->changes == seen && clock_seconds() < end;)
        sched_yield();
    pthread_mutex_lock(&crew->lock);
    while (crew->changes == seen)
        pthread_cond_wait(&crew->has_changed, &crew->lock);
}

static void take_from_queue(Crew *crew, const Job *job)
{
    Job **link = &crew->first;
    while (*link != job)
        link = &(*link)->next;
    *link = job->next;
    crew->waiting--;
}

static void do_job(Crew *crew, Job *job)
{
    take_from_queue(crew, job);
    job->state = JOB_BEGUN;
    pthread_mutex_unlock(&crew->lock);
    job->has_failed = !guard_run(guard_ledger(), job->work, job->self, &job->failure);
    pthread_mutex_lock(&crew->lock);
    job->state = JOB_IDLE;
    announce(crew);
}

static void help(Crew *crew)
{
    pthread_mutex_lock(&crew->lock);
    while (!crew->is_dismissed) {
        if (crew->first) {
            do_job(crew, crew->first);
        } else {
            crew->idle++;
            await_change(crew);
            crew->idle--;
        }
    }
    pthread_mutex_unlock(&crew->lock);
}

static void call_lead(void *pointer)
{
    Crew *crew = pointer;
    crew->lead(crew->self, crew);
}

/* The helpers must be dismissed also when the leader's work is abandoned. */
static void take_part(void *pointer, size_t number)
{
    Crew *crew = pointer;
    if (number > 0) {
        help(crew);
        return;
    }
    Failure failure = {};
    bool succeeded = guard_run(guard_ledger(), call_lead, crew, &failure);
    pthread_mutex_lock(&crew->lock);
    crew->is_dismissed = true;
    announce(crew);
    pthread_mutex_unlock(&crew->lock);
    if (!succeeded)
        guard_fail(failure.cause);
}

void crew_run(size_t threads, void (*lead)(void *self, Crew *crew), void *self)
{
    Arena scratch = {};
    Crew crew = {.lead = lead,
                 .self = self,
                 .size = threads > 0 ? threads : 1,
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .has_changed = PTHREAD_COND_INITIALIZER};
    crew.team = team_create(&scratch, crew.size, take_part, &crew);
    Failure failure = team_run(crew.team);
    arena_free(&scratch);
    if (*failure.cause)
        guard_fail(failure.cause);
}

void crew_hand_out(Crew *crew, Job *job)
{
    pthread_mutex_lock(&crew->lock);
    Job **link = &crew->first;
    while (*link)
        link = &(*link)->next;
    *link = job;
    job->next = nullptr;
    job->state = JOB_WAITING;
    if (++crew->waiting > crew->idle && !crew->is_dismissed)
        team_grow(crew->team);
    announce(crew);
    pthread_mutex_unlock(&crew->lock);
}

static void finish(Crew *crew, Job *job, bool is_wanted, bool does_others)
{
    pthread_mutex_lock(&crew->lock);
    if (job->state == JOB_WAITING && !is_wanted) {
        take_from_queue(crew, job);
        job->state = JOB_IDLE;
    }
    while (job->state != JOB_IDLE) {
        if (job->state == JOB_WAITING || (crew->first && does_others))
            do_job(crew, job->state == JOB_WAITING ? job : crew->first);
        else
            await_change(crew);
    }
    pthread_mutex_unlock(&crew->lock);
    if (job->has_failed)
        guard_fail(job->failure.cause);
}

void crew_wait(Crew *crew, Job *job)
{
    finish(crew, job, true, true);
}

void crew_wait_idly(Crew *crew, Job *job)
{
    finish(crew, job, true, false);
}

void crew_recall(Crew *crew, Job *job)
{
    finish(crew, job, false, false);
}

size_t crew_size(const Crew *crew)
{
    return crew->size;
}

bool crew_is_dismissed(const Crew *crew)
{
    return crew->is_dismissed;
}
