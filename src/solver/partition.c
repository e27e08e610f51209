#include "solver/partition.h"

#include "base/union_find.h"

/* A measured crossover: a stored inverse beats sparse factors up to about this size. */
enum { LARGEST_DENSE = 72 };

/* Refactoring twice costs at least this many products of the vector kernels for each entry of the matrix. */
enum { PRODUCTS_PER_ENTRY = 100 };

/* A terminal that is an unknown, or 0. */
static Variable live_terminal(const Circuit *circuit, const Device *device)
{
    for (size_t k = 0; device->hooks->evaluate && k < device->terminal_count; k++)
        if (!circuit_is_known(circuit, device->terminals[k]))
            return device->terminals[k];
    return 0;
}

static uint32_t *connected_sets(Arena *scratch, const Circuit *circuit, const Entry *entries, size_t count)
{
    uint32_t *sets = sets_create(scratch, circuit->variables.count);
    for (size_t k = 0; k < count; k++)
        sets_join(sets, entries[k].row, entries[k].column);
    FOR_EACH (const Device, device, circuit->devices) {
        Variable first = live_terminal(circuit, device);
        for (size_t k = 0; first && k < device->terminal_count; k++)
            if (!circuit_is_known(circuit, device->terminals[k]))
                sets_join(sets, first, device->terminals[k]);
    }
    return sets;
}

/* Sets that together fit one vector share a block, since they cost no more than one of them alone. */
static void assign_blocks(Partition *partition, const Circuit *circuit, uint32_t *sets, uint32_t *block_of,
                          uint32_t *place_of)
{
    Arena scratch = {};
    size_t count = circuit->variables.count, shared = 0, room = 0;
    size_t *sizes = NEW_ARRAY(&scratch, size_t, count);
    for (Variable variable = 0; variable < count; variable++)
        sizes[sets_find(sets, variable)]++;
    for (Variable variable = 0; variable < count; variable++) {
        Variable root = sets_find(sets, variable);
        if (!circuit_is_stepped(circuit, variable))
            continue;
        if (root == variable && sizes[root] <= room) {
            block_of[root] = (uint32_t)shared;
            room -= sizes[root];
        } else if (root == variable) {
            block_of[root] = (uint32_t)partition->count;
            PUSH(circuit->arena, partition, (Block){});
            if (sizes[root] < KERNEL_WIDTH) {
                shared = block_of[root];
                room = KERNEL_WIDTH - sizes[root];
            }
        }
        block_of[variable] = block_of[root];
        Block *block = &partition->items[block_of[root]];
        place_of[variable] = (uint32_t)block->variables.count;
        PUSH(circuit->arena, &block->variables, variable);
    }
    arena_free(&scratch);
}

/* With one terminal to each device, Newton on the ports is mostly products with a matrix of size x ports. */
static bool ports_are_few(const Block *block)
{
    size_t count = block->ports.variables.count;
    return count <= MOST_PORTS || (block->ports.all_single && count * block->variables.count <=
                                                                  PRODUCTS_PER_ENTRY * block->entries.count);
}

static void lay_out(Block *block, Arena *arena, const Entry *entries, const uint32_t *place_of)
{
    Arena scratch = {};
    size_t size = block->variables.count, count = block->entries.count,
           port_count = block->ports.variables.count;
    ports_prepare(&block->ports, arena);
    block->port_places = NEW_ARRAY(arena, uint32_t, port_count);
    for (size_t k = 0; k < port_count; k++)
        block->port_places[k] = place_of[block->ports.variables.items[k]];
    block->kind = size <= LARGEST_DENSE  ? BLOCK_DENSE
                  : ports_are_few(block) ? BLOCK_SPARSE
                                         : BLOCK_REFACTORED;
    block->slots = NEW_ARRAY(arena, uint32_t, count);
    Entry *local = NEW_ARRAY(&scratch, Entry, count);
    for (size_t k = 0; k < count; k++) {
        const Entry *entry = &entries[block->entries.items[k]];
        local[k] = (Entry){place_of[entry->row], place_of[entry->column], 0.0};
        block->slots[k] = local[k].row * (uint32_t)size + local[k].column;
    }
    if (block->kind == BLOCK_REFACTORED) {
        block->newton =
            sparse_newton(arena, block->variables.items, size, place_of, local, count, &block->ports);
        block->slots = block->newton->slots;
        block->pattern = block->newton->pattern;
    } else if (block->kind == BLOCK_SPARSE) {
        block->pattern = sparse_pattern(arena, size, local, count, block->slots);
        block->factors = sparse_factors(arena, block->pattern);
    }
    block->value_count = block->pattern ? sparse_value_count(block->pattern) : size * size;
    arena_free(&scratch);
}

Partition partition_create(const Circuit *circuit, const Entry *entries, size_t count)
{
    Arena scratch = {};
    Partition partition = {};
    size_t variables = circuit->variables.count;
    uint32_t *block_of = NEW_ARRAY(&scratch, uint32_t, variables),
             *place_of = NEW_ARRAY(&scratch, uint32_t, variables);
    uint32_t *port_of = memset(NEW_ARRAY(&scratch, uint32_t, variables), 0xFF, variables * sizeof(uint32_t));
    assign_blocks(&partition, circuit, connected_sets(&scratch, circuit, entries, count), block_of, place_of);
    for (uint32_t k = 0; k < count && partition.items; k++)
        PUSH(circuit->arena, &partition.items[block_of[entries[k].row]].entries, k);
    FOR_EACH (const Device, device, circuit->devices) {
        Variable terminal = live_terminal(circuit, device);
        if (terminal && partition.items)
            ports_add_device(&partition.items[block_of[terminal]].ports, circuit, device, port_of);
    }
    FOR_EACH (Block, block, partition)
        lay_out(block, circuit->arena, entries, place_of);
    arena_free(&scratch);
    return partition;
}
