/* What happens when work cannot go on, as when memory runs out. Code does not check its allocations: the one
 * that fails leaves the work by longjmp, and a ledger knows what has to be given back.
 *
 * The linker sends malloc and its kin to wrapped_heap.c, also from the numerical libraries, so every block
 * that is taken under a guard is in its ledger until it is freed. So is every cleanup of an arena. It follows
 * that under a guard:
 * - Any other resource that is kept across an allocation needs guard_hold() or arena_defer().
 * - A lock that is kept across an allocation needs a guard of its own, as in fit/fourier.c.
 * - Nothing that is allocated may be kept in a static variable.
 * - A helper thread runs under guard_run() with its parent's guard_ledger(), and is joined before that ledger
 *   is released.
 */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>

typedef void Release(void *object);
typedef struct Holding Holding;

/* What the work under some guards has taken and not given back. Threads may share one. */
typedef struct {
    pthread_mutex_t lock;
    Holding *items; /* oldest first */
    size_t count, capacity;
    const atomic_bool *is_cancelled; /* or nullptr: see guard_heed_cancelling() */
} Ledger;

#define EMPTY_LEDGER ((Ledger){.lock = PTHREAD_MUTEX_INITIALIZER})

typedef struct {
    char cause[240];
} Failure;

/* Calls work(argument). If that is abandoned, fills `failure`, puts back the floating-point mode, and returns
 * false. What the work was changing is then half done. Guards nest; one with no ledger records nothing. */
bool guard_run(Ledger *ledger, void (*work)(void *), void *argument, Failure *failure);

/* The same with no ledger, for work that must not be left half done. Address space for `reserve_bytes` is set
 * aside first, and is given up to the work when an allocation of its fails. */
bool guard_run_with_reserve(size_t reserve_bytes, void (*work)(void *), void *argument, Failure *failure);

/* Gives up the innermost guard's reserve. False if there is none. */
bool guard_spend_reserve(void);

bool guard_is_active(void);
Ledger *guard_ledger(void); /* of the innermost guard, or nullptr */

/* Has the ledger, if there is one, call release(object) unless guard_drop() comes first. The object must not
 * be on the stack. A nullptr `release` stands for a block of the heap. */
void guard_hold(Release *release, void *object);
void guard_drop(Release *release, const void *object);

/* Releases all that is held, latest first and the heap's blocks last, and leaves the ledger empty. */
void ledger_release(Ledger *ledger);

/* Abandons the work of the innermost guard. With no guard, calls the handler. */
[[noreturn]] void guard_fail(const char *cause);
[[noreturn]] void memory_exhausted(void);

/* Abandons the work if its ledger says that it is cancelled. So it belongs only where an allocation could
 * fail, and each allocation calls it. */
void guard_heed_cancelling(void);

/* Sets how a failure outside any guard ends the process, in place of abort(). It must not return. */
void guard_set_handler(void (*handler)(const char *cause));

/* The plain malloc: nullptr if there is no memory, and the block is in no ledger. */
void *memory_try_alloc(size_t bytes);
