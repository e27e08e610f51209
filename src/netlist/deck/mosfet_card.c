#include "netlist/deck/mosfet_card.h"
#include "netlist/deck/models.h"

#include <math.h>
#include <stddef.h>

/* They set noise, limits or another simulator's checks, and change no waveform. */
static const char WITHOUT_EFFECT[] =
    "lmin|lmax|wmin|wmax|paramchk|noimod|noia|noib|noic|em|ef|af|kf|nlev|gdsnoi|lintnoi|elm|lelm|welm|pelm";

/* Their effect is not simulated, but at 0 they have none. */
static const char ZERO_ONLY[] =
    "nqsmod|acnqsmod|tlev|tlevc|sfvtflag|vfbflag|trd|trs|cta|ctp|pta|ptp|tt|stimod|lref|wref|del|geo";

static void require_value(Fields *model, const char *names, double only)
{
    FOR_EACH (NamedField, pair, model->named)
        if (fields_name_is_among(pair->name->text, names) &&
            fields_named_number(model, pair->name->text, only) != only && !model->failed)
            model->failed = !report_error(model->diagnostics, pair->name->where,
                                          "%s= is simulated only with a value of %g", pair->name->raw, only);
}

static const Level1Card *read_level1(Fields *model)
{
    Level1Card *card = NEW(&model->netlist->arena, Level1Card);
    card->vto = fields_named_number(model, "vto|vt0|vt", NAN);
    card->kp = fields_bounded_number(model, "kp|beta|bet", NAN, 0.0, INFINITY);
    card->gamma = fields_bounded_number(model, "gamma", NAN, 0.0, INFINITY);
    card->phi = fields_bounded_number(model, "phi", NAN, 0.01, 1e3);
    card->lambda = fields_bounded_number(model, "lambda|lam|la", 0.0, 0.0, INFINITY);
    card->ld = fields_named_number(model, "ld", 0.0);
    card->wd = fields_named_number(model, "wd", 0.0);
    card->tox = fields_bounded_number(model, "tox", 0.0, 0.0, 1e-3);
    card->u0 = fields_bounded_number(model, "uo|u0", 600.0, 0.0, INFINITY);
    card->nsub = fields_bounded_number(model, "nsub", 0.0, 0.0, 1e22);
    card->nss = fields_named_number(model, "nss", 0.0);
    card->tpg = fields_bounded_number(model, "tpg", 1.0, -1.0, 1.0);
    card->cgso = fields_bounded_number(model, "cgso", 0.0, 0.0, INFINITY);
    card->cgdo = fields_bounded_number(model, "cgdo", 0.0, 0.0, INFINITY);
    card->cgbo = fields_bounded_number(model, "cgbo", 0.0, 0.0, INFINITY);
    card->is = fields_bounded_number(model, "is", 1e-14, 0.0, 1.0);
    card->js = fields_bounded_number(model, "js", 0.0, 0.0, INFINITY);
    card->cbd = fields_bounded_number(model, "cbd", NAN, 0.0, 1.0);
    card->cbs = fields_bounded_number(model, "cbs", NAN, 0.0, 1.0);
    card->cj = fields_bounded_number(model, "cj", 0.0, 0.0, INFINITY);
    card->mj = fields_bounded_number(model, "mj", 0.5, 0.0, 0.99);
    card->cjsw = fields_bounded_number(model, "cjsw", 0.0, 0.0, INFINITY);
    card->mjsw = fields_bounded_number(model, "mjsw", 0.5, 0.0, 0.99);
    card->pb = fields_bounded_number(model, "pb", 0.8, 0.01, 1e3);
    card->fc = fields_bounded_number(model, "fc", 0.5, 0.0, 0.99);
    return card;
}

static const struct {
    const char *name;
    size_t offset;
    double otherwise;
    bool is_binned;
} BSIM3_PARAMETERS[] = {
#define PLAIN(name, otherwise) {#name, offsetof(Bsim3Parameters, name), otherwise, false},
#define BINNED(name, otherwise) {#name, offsetof(Bsim3Parameters, name), otherwise, true},
#include "netlist/flat/bsim3.def"
#undef BINNED
#undef PLAIN
};

static double *bsim3_slot(Bsim3Card *card, size_t term, size_t row)
{
    return (double *)((char *)&card->terms[term] + BSIM3_PARAMETERS[row].offset);
}

static const char *usual_spelling(const char *name)
{
    static const char *const others[][2] = {{"vtho", "vth0"}, {"npeak", "nch"}, {"uo", "u0"},
                                            {"n", "nj"},      {"php", "pbsw"},  {"cjgate", "cjswg"}};
    for (size_t k = 0; k < COUNT_OF(others); k++)
        if (same(name, others[k][0]))
            return others[k][1];
    return name;
}

/* Where NAME goes, or LNAME, WNAME or PNAME of a binned one. nullptr if there is no such parameter. */
static double *find_bsim3_slot(Bsim3Card *card, const char *name)
{
    static const char prefixes[] = "lwp";
    const char *plain = usual_spelling(name), *prefix = *name ? strchr(prefixes, *name) : nullptr;
    for (size_t row = 0; row < COUNT_OF(BSIM3_PARAMETERS); row++)
        if (same(plain, BSIM3_PARAMETERS[row].name))
            return bsim3_slot(card, BIN_CONSTANT, row);
    const char *stem = prefix ? usual_spelling(name + 1) : nullptr;
    for (size_t row = 0; stem && row < COUNT_OF(BSIM3_PARAMETERS); row++)
        if (BSIM3_PARAMETERS[row].is_binned && same(stem, BSIM3_PARAMETERS[row].name))
            return bsim3_slot(card, BIN_PER_LENGTH + (size_t)(prefix - prefixes), row);
    return nullptr;
}

/* It is written as 3.24, or as 3.2.4. */
static double read_version(Fields *model)
{
    const NamedField *pair = fields_find(model, "version");
    const char *text = pair ? pair->values.items[0]->text : "";
    bool has_two_points =
        strlen(text) == 5 && strspn(text, "0123456789.") == 5 && text[1] == '.' && text[3] == '.';
    double version = has_two_points ? (100 * (text[0] - '0') + 10 * (text[2] - '0') + text[4] - '0') / 100.0
                                    : fields_named_number(model, "version", 3.3);
    if (!(version >= 3.1 && version < 3.4) && !model->failed)
        fields_error(model, "BSIM3 VERSION=%g is not simulated: 3.1 to 3.3 are", version);
    return version;
}

static const Bsim3Card *read_bsim3(Fields *model)
{
    Bsim3Card *card = NEW(&model->netlist->arena, Bsim3Card);
    card->version = read_version(model);
    for (size_t row = 0; row < COUNT_OF(BSIM3_PARAMETERS); row++)
        *bsim3_slot(card, BIN_CONSTANT, row) = BSIM3_PARAMETERS[row].otherwise;
    FOR_EACH (NamedField, pair, model->named) {
        double *slot = find_bsim3_slot(card, pair->name->text);
        if (slot && pair->values.count == 1)
            *slot = fields_number(model, pair->values.items[0]);
        else if (slot)
            fields_named_number(model, pair->name->text, 0.0);
        pair->was_read |= slot != nullptr;
    }
    const Bsim3Parameters *p = &card->terms[BIN_CONSTANT];
    if (p->mobmod != 1 && p->mobmod != 2 && p->mobmod != 3 && !model->failed)
        fields_error(model, "MOBMOD=%g is not simulated: 1, 2 and 3 are", p->mobmod);
    if (!isnan(p->capmod) && p->capmod != 0 && p->capmod != 1 && p->capmod != 2 && p->capmod != 3 &&
        !model->failed)
        fields_error(model, "CAPMOD=%g is not simulated: 0 to 3 are", p->capmod);
    if (p->capmod == 0 && card->version < 3.2 && !model->failed)
        fields_error(model, "CAPMOD=0 is simulated only from VERSION=3.2");
    fields_find(model, "binflag"); /* it matters only with LREF and WREF */
    return card;
}

/* HSPICE's area calculation methods. */
static void read_layout(Fields *model, MosfetCard *card)
{
    double method = fields_named_number(model, "acm", 0.0);
    if (method != 0 && method != 2 && method != 10 && method != 12 && !model->failed)
        fields_error(model, "ACM=%g is not simulated: 0, 2, 10 and 12 are", method);
    card->has_layout = method == 2 || method == 12;
    card->derives_areas = (fields_named_number(model, "calcacm", 0.0) != 0.0 && method == 12) || method == 2;
    card->hdif = fields_bounded_number(model, "hdif", 0.0, 0.0, 1.0);
    card->ldif = fields_bounded_number(model, "ldif", 0.0, 0.0, 1.0);
    card->ld = fields_named_number(model, "ld", 0.0);
    card->spec.xl = fields_named_number(model, "xl", 0.0);
    card->spec.xw = fields_named_number(model, "xw", 0.0);
    card->rd = fields_bounded_number(model, "rd", 0.0, 0.0, INFINITY);
    card->rs = fields_bounded_number(model, "rs", 0.0, 0.0, INFINITY);
    card->rdc = fields_bounded_number(model, "rdc", 0.0, 0.0, INFINITY);
    card->rsc = fields_bounded_number(model, "rsc", 0.0, 0.0, INFINITY);
    card->rsh = fields_bounded_number(model, "rsh", 0.0, 0.0, INFINITY);
}

static bool read_card(Fields *model, MosfetCard *card)
{
    const Token *type = &model->statement->items[2];
    if (!token_is(type, "nmos") && !token_is(type, "pmos"))
        return fields_error(model, "model '%s' is of type %s, where NMOS or PMOS is needed",
                            model->origin.name, type->raw);
    if (!model_check_plain(model))
        return false;
    double level = fields_named_number(model, "level", 1.0);
    if (level != 1 && level != 8 && level != 49 && level != 53)
        return fields_error(model, "MOSFET LEVEL=%g is not simulated: 1 and BSIM3v3 (8, 49 and 53) are",
                            level);
    MosfetSpec *spec = &card->spec;
    spec->polarity = token_is(type, "nmos") ? 1.0 : -1.0;
    if (level == 1)
        spec->level1 = read_level1(model);
    else
        spec->bsim3 = read_bsim3(model);
    spec->threshold_shift = fields_named_number(model, "delvto", 0.0);
    spec->nominal_celsius =
        fields_bounded_number(model, "tnom|tref", scope_nominal_temperature(model->scope), -250.0, 1e3);
    card->squares = level == 8 ? 1.0 : 0.0;
    read_layout(model, card);
    require_value(model, ZERO_ONLY, 0.0);
    require_value(model, "lmlt|wmlt|scalm", 1.0);
    fields_find(model, WITHOUT_EFFECT);
    return fields_finish(model);
}

bool check_mosfet_model(Fields *model)
{
    return read_card(model, &(MosfetCard){});
}

typedef struct {
    struct {
        const Scope *owner;
        const Statement *statement;
    } key;
    Fields model;
    double lmin, lmax, wmin, wmax;
    bool was_read;
    MosfetCard card;
} Bin;

static Bin *open_bin(Scope *owner, const Statement *statement)
{
    Elaboration *job = owner->job;
    Bin wanted = {.key = {owner, statement}};
    Bin *bin = table_get_bytes(&job->mosfet_cards, &wanted.key, sizeof wanted.key);
    if (bin)
        return bin;
    bin = arena_copy(&job->scratch, &wanted, 1, sizeof wanted);
    table_put_bytes(&job->scratch, &job->mosfet_cards, &bin->key, sizeof bin->key, bin);
    bin->model = fields_of_model(owner, statement);
    bin->lmin = fields_named_number(&bin->model, "lmin", 0.0);
    bin->lmax = fields_named_number(&bin->model, "lmax", INFINITY);
    bin->wmin = fields_named_number(&bin->model, "wmin", 0.0);
    bin->wmax = fields_named_number(&bin->model, "wmax", INFINITY);
    return bin;
}

/* 2 inside, 1 on the upper edge, which belongs to the next bin if there is one, and 0 outside. */
static int fit_of(double size, double least, double most)
{
    constexpr double ROUNDING = 1e-9;
    if (size < least * (1.0 - ROUNDING) || size > most * (1.0 + ROUNDING))
        return 0;
    return size < most * (1.0 - ROUNDING) ? 2 : 1;
}

static Bin *choose_bin(Scope *owner, const char *name, double length, double width, bool *has_bins)
{
    Bin *best = nullptr;
    int best_fit = 0;
    size_t stem = strlen(name);
    FOR_EACH (const TableEntry, entry, owner->definition->models.entries) {
        if (strncmp(entry->key, name, stem) != 0 || entry->key[stem] != '.')
            continue;
        *has_bins = true;
        Bin *bin = open_bin(owner, entry->value);
        if (bin->model.failed && !bin->was_read)
            return bin;
        int fit = fit_of(length, bin->lmin, bin->lmax) * fit_of(width, bin->wmin, bin->wmax);
        best = fit > best_fit ? bin : best;
        best_fit = fit > best_fit ? fit : best_fit;
    }
    return best;
}

static Bin *find_bin(Fields *element, const char *name, double length, double width)
{
    const char *key = arena_lower(&element->scope->job->scratch, name);
    Scope *owner = element->scope;
    for (; owner && !table_get(&owner->definition->models, key); owner = owner->caller) {
        bool has_bins = false;
        Bin *bin = choose_bin(owner, key, length, width, &has_bins);
        if (has_bins && !bin)
            fields_error(element, "no bin of model '%s' holds L=%g and W=%g", name, length, width);
        if (has_bins)
            return bin;
    }
    const Statement *statement = scope_find_model(element->scope, name, element->origin.where, &owner);
    return statement ? open_bin(owner, statement) : nullptr;
}

const MosfetCard *find_mosfet_card(Fields *element, const char *name, double length, double width)
{
    Bin *bin = find_bin(element, name, length, width);
    if (bin && !bin->was_read && !bin->model.failed) {
        bin->was_read = true;
        read_card(&bin->model, &bin->card);
    }
    element->failed |= !bin || bin->model.failed;
    return element->failed ? nullptr : &bin->card;
}
