/* .diffpair: makes two B elements one differential driver or receiver. */
#include "netlist/deck/readers.h"
#include "parse/ibis/pinout.h"

static BufferSite *find_site(Fields *fields, const Token *name)
{
    const Primitive *element = scope_find_element(fields->scope, name->text, name->where);
    if (!element)
        return nullptr;
    FOR_EACH (BufferSite *, site, fields->netlist->sites)
        if ((*site)->buffer == element && !(*site)->inverting && !(*site)->is_inverting)
            return *site;
    fields_error(fields, "'%s' is not a B element, or is in a pair already", name->raw);
    return nullptr;
}

bool read_differential_pair(Fields *fields)
{
    if (fields->plain.count != 2 || same(fields->plain.items[0]->text, fields->plain.items[1]->text))
        return fields_error(fields, "expected .diffpair with two B elements, the non-inverting one first");
    BufferSite *plus = find_site(fields, fields->plain.items[0]);
    BufferSite *minus = plus ? find_site(fields, fields->plain.items[1]) : nullptr;
    if (!minus)
        return false;
    plus->inverting = minus;
    minus->is_inverting = true;
    plus->vdiff = fabs(fields_named_number(fields, "vdiff", DEFAULT_VDIFF));
    return fields_finish(fields);
}
