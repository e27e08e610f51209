/* Removes the instructions whose results nothing reads: in a compact model, the handling of parameters, which
 * has been folded, and the noise. */
#include "parse/hdl/core/job.h"

/* Each pass follows a value once round a loop, or from one run to the next. A program that needs more is left
 * as it is. */
enum { MOST_PASSES = 16 };

typedef struct {
    HdlProgram *program;
    bool *is_read; /* [register] */
    bool *is_live; /* [instruction] */
} Pruning;

static void mark_range(const Pruning *job, size_t first, size_t count)
{
    memset(job->is_read + first, true, count);
}

static void mark_results(const Pruning *job)
{
    FOR_EACH (const Unknown, unknown, job->program->unknowns)
        job->is_read[unknown->flow] = job->is_read[unknown->charge] = true;
    FOR_EACH (const HdlOperator, item, job->program->operators)
        mark_range(job, item->first, item->count);
    FOR_EACH (const Register, signal, job->program->remembered)
        mark_range(job, *signal, 1);
}

/* From the end backwards. Returns whether it found anything new. */
static bool mark_needed(const Pruning *job)
{
    bool any = false;
    for (size_t k = job->program->instructions.count, next_live = k; k-- > 0;) {
        const Instruction *instruction = &job->program->instructions.items[k];
        bool is_needed = instruction->kind == INSTRUCTION_SET
                             ? job->is_read[instruction->target]
                             : instruction->kind != INSTRUCTION_JUMP_UNLESS || instruction->place <= k ||
                                   next_live < instruction->place;
        next_live = is_needed ? k : next_live;
        if (!is_needed || job->is_live[k])
            continue;
        any = job->is_live[k] = true;
        FOR_EACH (const Register, input, instruction->inputs)
            job->is_read[*input] = true;
        if (instruction->kind == INSTRUCTION_LOAD)
            mark_range(job, instruction->place, instruction->size);
        if (instruction->kind == INSTRUCTION_STORE)
            mark_range(job, instruction->target, 1);
    }
    return any;
}

static void close_gaps(const Pruning *job, Arena *scratch)
{
    Instruction *items = job->program->instructions.items;
    size_t count = job->program->instructions.count, *places = NEW_ARRAY(scratch, size_t, count + 1);
    for (size_t k = 0; k < count; k++)
        places[k + 1] = places[k] + job->is_live[k];
    for (size_t k = 0; k < count; k++) {
        if (!job->is_live[k])
            continue;
        if (items[k].kind == INSTRUCTION_JUMP_UNLESS) {
            items[k].place = places[items[k].place];
            items[k].size = places[k + 1 + items[k].size] - places[k + 1];
        }
        items[places[k]] = items[k];
    }
    job->program->instructions.count = places[count];
}

void prune(HdlProgram *program, Arena *scratch)
{
    Pruning job = {program, NEW_ARRAY(scratch, bool, program->initial.count),
                   NEW_ARRAY(scratch, bool, program->instructions.count)};
    mark_results(&job);
    for (int pass = 0; pass < MOST_PASSES; pass++)
        if (!mark_needed(&job)) {
            close_gaps(&job, scratch);
            return;
        }
}
