#include "base/guard.h"

#include <fenv.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* The C library's own, for the ledger's list is in no ledger. */
void *__real_realloc(void *block, size_t bytes);
void __real_free(void *block);

static const char OUT_OF_MEMORY[] = "out of memory";

struct Holding {
    Release *release;
    void *object;
};

typedef struct {
    void *start; /* nullptr once spent */
    size_t bytes;
} Reserve;

typedef struct {
    Ledger *ledger;
    Reserve *reserve;
    Failure *failure;
    jmp_buf exit;
} Guard;

/* In the usual model the loader allocates this at a thread's first use, and ends the process if it cannot. */
static thread_local Guard *innermost __attribute__((tls_model("initial-exec")));

static void (*last_handler)(const char *cause);

static bool run_under(Guard *guard, void (*work)(void *), void *argument)
{
    Guard *outer = innermost;
    fenv_t mode; /* includes the flushing of denormals */
    fegetenv(&mode);
    if (setjmp(guard->exit) != 0) {
        innermost = outer;
        fesetenv(&mode);
        return false;
    }
    innermost = guard;
    work(argument);
    innermost = outer;
    return true;
}

bool guard_run(Ledger *ledger, void (*work)(void *), void *argument, Failure *failure)
{
    return run_under(&(Guard){.ledger = ledger, .failure = failure}, work, argument);
}

static bool spend(Reserve *reserve)
{
    if (!reserve || !reserve->start)
        return false;
    munmap(reserve->start, reserve->bytes);
    reserve->start = nullptr;
    return true;
}

bool guard_run_with_reserve(size_t reserve_bytes, void (*work)(void *), void *argument, Failure *failure)
{
    /* Writable, so that every kind of limit counts it. It is never touched, and so costs no real memory. */
    Reserve reserve = {
        mmap(nullptr, reserve_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
        reserve_bytes};
    if (reserve.start == MAP_FAILED) {
        memcpy(failure->cause, OUT_OF_MEMORY, sizeof OUT_OF_MEMORY);
        return false;
    }
    bool finished = run_under(&(Guard){.reserve = &reserve, .failure = failure}, work, argument);
    spend(&reserve);
    return finished;
}

bool guard_spend_reserve(void)
{
    return innermost && spend(innermost->reserve);
}

bool guard_is_active(void)
{
    return innermost != nullptr;
}

Ledger *guard_ledger(void)
{
    return innermost ? innermost->ledger : nullptr;
}

static bool make_room(Ledger *ledger)
{
    if (ledger->count < ledger->capacity)
        return true;
    size_t capacity = 2 * ledger->capacity + 16;
    Holding *items = __real_realloc(ledger->items, capacity * sizeof *items);
    if (!items)
        return false;
    ledger->items = items;
    ledger->capacity = capacity;
    return true;
}

void guard_hold(Release *release, void *object)
{
    Ledger *ledger = guard_ledger();
    if (!ledger)
        return;
    pthread_mutex_lock(&ledger->lock);
    bool has_room = make_room(ledger);
    if (has_room)
        ledger->items[ledger->count++] = (Holding){release, object};
    pthread_mutex_unlock(&ledger->lock);
    if (has_room)
        return;
    (release ? release : __real_free)(object);
    memory_exhausted();
}

static Holding take_out(Ledger *ledger, size_t index)
{
    Holding *place = &ledger->items[index], taken = *place;
    memmove(place, place + 1, (--ledger->count - index) * sizeof *place);
    return taken;
}

/* What was taken last is mostly given back first, so the search from the end is short. */
void guard_drop(Release *release, const void *object)
{
    Ledger *ledger = guard_ledger();
    if (!ledger)
        return;
    pthread_mutex_lock(&ledger->lock);
    for (size_t k = ledger->count; k-- > 0;)
        if (ledger->items[k].object == object && ledger->items[k].release == release) {
            take_out(ledger, k);
            break;
        }
    pthread_mutex_unlock(&ledger->lock);
}

/* A release may drop other holdings, which moves those that remain, but only towards the start. */
static void call_releases(void *self)
{
    Ledger *ledger = self;
    for (size_t k = ledger->count; k-- > 0;)
        if (k < ledger->count && ledger->items[k].release) {
            Holding holding = take_out(ledger, k);
            holding.release(holding.object);
        }
}

void ledger_release(Ledger *ledger)
{
    /* Under the ledger's own guard, so that the blocks which the releases free are not freed again. */
    guard_run(ledger, call_releases, ledger, &(Failure){});
    for (size_t k = ledger->count; k-- > 0;)
        if (!ledger->items[k].release)
            __real_free(ledger->items[k].object);
    __real_free(ledger->items);
    ledger->items = nullptr;
    ledger->count = ledger->capacity = 0;
}

void guard_fail(const char *cause)
{
    if (innermost) {
        snprintf(innermost->failure->cause, sizeof innermost->failure->cause, "%s", cause);
        longjmp(innermost->exit, 1);
    }
    if (last_handler)
        last_handler(cause);
    abort();
}

void memory_exhausted(void)
{
    guard_fail(OUT_OF_MEMORY);
}

void guard_heed_cancelling(void)
{
    const Ledger *ledger = guard_ledger();
    if (ledger && ledger->is_cancelled && atomic_load_explicit(ledger->is_cancelled, memory_order_relaxed))
        guard_fail("cancelled");
}

void guard_set_handler(void (*handler)(const char *cause))
{
    last_handler = handler;
}
