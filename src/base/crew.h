/* Threads that stand by while one thread leads, and do the jobs that it hands out. The leader is the thread
 * that called, so whatever it does between jobs needs no lock. With one thread, a job is done when it is
 * waited for. The helpers inherit the leader's floating-point mode, as all new threads do. */
#pragma once

#include "base/guard.h"

typedef struct Crew Crew;

/* Start with `work` and `self`. It must stay where it is until it has been waited for, or lead() has
 * returned and crew_run() with it. */
typedef struct Job {
    void (*work)(void *self);
    void *self;
    struct Job *next;
    enum { JOB_IDLE, JOB_WAITING, JOB_BEGUN } state;
    bool has_failed;
    Failure failure;
} Job;

/* Calls lead(self, crew), with up to threads - 1 helpers, which begin as there are jobs for them. Once that
 * returns, jobs that have not begun are dropped. */
void crew_run(size_t threads, void (*lead)(void *self, Crew *crew), void *self);

/* Jobs begin in the order in which they are handed out. A job may hand out and wait for another, if that
 * waits for none. */
void crew_hand_out(Crew *crew, Job *job);

/* Does this job if it has not begun, or else others until it is done. If it was abandoned, as for lack of
 * memory, so then is the leader.
 */
void crew_wait(Crew *crew, Job *job);

/* The same, but it does no other. */
void crew_wait_idly(Crew *crew, Job *job);

/* Drops the job if it has not begun, or else waits for it. It need not have been handed out. */
void crew_recall(Crew *crew, Job *job);

size_t crew_size(const Crew *crew);

/* Whether lead() has returned, so that a long job may as well stop. */
bool crew_is_dismissed(const Crew *crew);
