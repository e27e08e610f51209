#include "base/crew.h"

#include "base/threads.h"

#include <stdatomic.h>

struct Crew {
    void (*lead)(void *self, Crew *crew);
    void *self;
    pthread_mutex_t lock;
    pthread_cond_t has_changed; /* a job was handed out or done, or the crew is dismissed */
    Job *first, *last;          /* of those that have not begun */
    atomic_bool is_dismissed;
};

/* Call it with the lock, which it gives up meanwhile. */
static void do_first_job(Crew *crew)
{
    Job *job = crew->first;
    crew->first = job->next;
    pthread_mutex_unlock(&crew->lock);
    job->succeeded = guard_run(guard_ledger(), job->work, job->self, &job->failure);
    pthread_mutex_lock(&crew->lock);
    job->is_done = true;
    pthread_cond_broadcast(&crew->has_changed);
}

static void help(Crew *crew)
{
    pthread_mutex_lock(&crew->lock);
    while (!crew->is_dismissed) {
        if (crew->first)
            do_first_job(crew);
        else
            pthread_cond_wait(&crew->has_changed, &crew->lock);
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
    pthread_cond_broadcast(&crew->has_changed);
    pthread_mutex_unlock(&crew->lock);
    if (!succeeded)
        guard_fail(failure.cause);
}

void crew_run(size_t threads, void (*lead)(void *self, Crew *crew), void *self)
{
    Crew crew = {.lead = lead,
                 .self = self,
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .has_changed = PTHREAD_COND_INITIALIZER};
    threads_run(threads > 0 ? threads : 1, take_part, &crew);
}

void crew_hand_out(Crew *crew, Job *job)
{
    pthread_mutex_lock(&crew->lock);
    job->next = nullptr;
    job->is_done = false;
    *(crew->first ? &crew->last->next : &crew->first) = job;
    crew->last = job;
    pthread_cond_signal(&crew->has_changed);
    pthread_mutex_unlock(&crew->lock);
}

void crew_wait(Crew *crew, Job *job)
{
    pthread_mutex_lock(&crew->lock);
    while (!job->is_done) {
        if (crew->first)
            do_first_job(crew);
        else
            pthread_cond_wait(&crew->has_changed, &crew->lock);
    }
    pthread_mutex_unlock(&crew->lock);
    if (!job->succeeded)
        guard_fail(job->failure.cause);
}

bool crew_is_dismissed(const Crew *crew)
{
    return crew->is_dismissed;
}
