/* Q elements and their models. */
#include "netlist/deck/transistors.h"

#include "netlist/deck/models.h"
#include "netlist/flat/junction.h"
#include "netlist/flat/transistor.h"

#include <math.h>

typedef struct {
    BipolarSpec spec;
    double rc, re;
    JunctionSpec substrate;
    bool is_lateral; /* the substrate then meets the base, and not the collector */
} BipolarCard;

static double read_size(Fields *model, const char *names, double otherwise)
{
    return fields_bounded_number(model, names, otherwise, 0.0, INFINITY);
}

static double read_factor(Fields *model, const char *names, double otherwise)
{
    return fields_bounded_number(model, names, otherwise, 1e-6, INFINITY);
}

static void read_currents(Fields *model, BipolarSpec *p)
{
    p->is = fields_bounded_number(model, "is", 1e-16, 1e-100, 1.0);
    p->bf = read_factor(model, "bf", 100.0);
    p->nf = read_factor(model, "nf", 1.0);
    p->vaf = read_size(model, "vaf|va", 0.0);
    p->ikf = read_size(model, "ikf|ik|jbf", 0.0);
    p->ise = read_size(model, "ise|jle", 0.0);
    p->ne = read_factor(model, "ne|nle", 1.5);
    p->br = read_factor(model, "br", 1.0);
    p->nr = read_factor(model, "nr", 1.0);
    p->var = read_size(model, "var|vb", 0.0);
    p->ikr = read_size(model, "ikr|jbr", 0.0);
    p->isc = read_size(model, "isc|jlc", 0.0);
    p->nc = read_factor(model, "nc|nlc", 2.0);
    p->nkf = fields_bounded_number(model, "nkf|nk", 0.5, 0.0, 10.0);
    p->rb = read_size(model, "rb", 0.0);
    p->rbm = read_size(model, "rbm", p->rb);
    p->irb = read_size(model, "irb|jrb", 0.0);
    p->xtb = fields_bounded_number(model, "xtb", 0.0, -100.0, 100.0);
    p->eg = fields_bounded_number(model, "eg", 1.11, 0.0, 10.0);
    p->xti = fields_bounded_number(model, "xti", 3.0, -100.0, 100.0);
}

static void read_charges(Fields *model, BipolarSpec *p)
{
    p->cje = read_size(model, "cje", 0.0);
    p->vje = fields_bounded_number(model, "vje|pe", 0.75, 0.01, 1e3);
    p->mje = fields_bounded_number(model, "mje|me", 0.33, 0.0, 0.99);
    p->cjc = read_size(model, "cjc", 0.0);
    p->vjc = fields_bounded_number(model, "vjc|pc", 0.75, 0.01, 1e3);
    p->mjc = fields_bounded_number(model, "mjc|mc", 0.33, 0.0, 0.99);
    p->xcjc = fields_bounded_number(model, "xcjc|cdis", 1.0, 0.0, 1.0);
    p->fc = fields_bounded_number(model, "fc", 0.5, 0.0, 0.9999);
    p->tf = read_size(model, "tf", 0.0);
    p->xtf = read_size(model, "xtf", 0.0);
    p->vtf = read_size(model, "vtf", 0.0);
    p->itf = read_size(model, "itf|jtf", 0.0);
    p->tr = read_size(model, "tr", 0.0);
}

static bool read_card(Fields *model, BipolarCard *card)
{
    const Token *type = &model->statement->items[2];
    if (!token_is(type, "npn") && !token_is(type, "pnp"))
        return fields_error(model, "model '%s' is of type %s, where NPN or PNP is needed", model->origin.name,
                            type->raw);
    if (!model_check_plain(model))
        return false;
    double level = fields_named_number(model, "level", 1.0);
    if (level != 1.0)
        return fields_error(model, "bipolar LEVEL=%g is not simulated: 1, Gummel and Poon's, is", level);
    BipolarSpec *p = &card->spec;
    p->polarity = token_is(type, "npn") ? 1.0 : -1.0;
    p->nominal_celsius =
        fields_bounded_number(model, "tnom|tref", scope_nominal_temperature(model->scope), -250.0, 1e3);
    read_currents(model, p);
    read_charges(model, p);
    card->rc = read_size(model, "rc", 0.0);
    card->re = read_size(model, "re", 0.0);
    card->is_lateral = fields_named_number(model, "subs", p->polarity) < 0.0;
    card->substrate = (JunctionSpec){
        .diffusion = NO_CURRENT, .breakdown_voltage = INFINITY, .nominal_temperature = p->nominal_celsius};
    card->substrate.capacitance = read_size(model, "cjs|ccs|csub", 0.0);
    card->substrate.potential = fields_bounded_number(model, "vjs|ps", 0.75, 0.01, 1e3);
    card->substrate.grading = fields_bounded_number(model, "mjs|ms", 0.0, 0.0, 0.99);
    if (fields_named_number(model, "ptf", 0.0) != 0.0 && !model->failed)
        fields_error(model, "PTF=, the excess phase, is simulated only with a value of 0");
    fields_find(model, "vceo|icrating"); /* ratings */
    return fields_finish(model);
}

bool check_bipolar_model(Fields *model)
{
    return read_card(model, &(BipolarCard){});
}

static void add_bipolar(Fields *fields, const BipolarCard *card, const Node *pins, Node substrate)
{
    Netlist *netlist = fields->netlist;
    BipolarSpec *spec = arena_copy(&netlist->arena, &card->spec, 1, sizeof *spec);
    Node nodes[TRANSISTOR_TERMINALS] = {[BJT_BASE_PIN] = pins[1]};
    nodes[BJT_COLLECTOR] = node_behind(fields, pins[0], "collector", card->rc);
    if (spec->rb > 0.0 && spec->rbm != spec->rb) {
        nodes[BJT_BASE] = netlist_inner_node(netlist, fields->origin.name, "base", fields->origin.where);
    } else {
        nodes[BJT_BASE] = node_behind(fields, pins[1], "base", spec->rb);
        spec->rb = 0.0;
    }
    nodes[BJT_EMITTER] = node_behind(fields, pins[2], "emitter", card->re);
    Primitive *bipolar = netlist_add(netlist, PRIMITIVE_BIPOLAR, fields->origin, nodes, TRANSISTOR_TERMINALS);
    bipolar->model = spec;
    fields_name_primitive(fields, bipolar);
    if (card->substrate.capacitance == 0.0)
        return;
    Node well = nodes[card->is_lateral ? BJT_BASE : BJT_COLLECTOR];
    bool well_is_n = (spec->polarity > 0.0) != card->is_lateral;
    netlist_add_branch(netlist, PRIMITIVE_JUNCTION, fields->origin, well_is_n ? substrate : well,
                       well_is_n ? well : substrate, 0.0)
        ->model = arena_copy(&netlist->arena, &card->substrate, 1, sizeof card->substrate);
}

bool read_bipolar(Fields *fields)
{
    /* OFF is a first guess at the operating point. */
    fields->plain.count -= fields->plain.count > 4 && token_is(LAST(fields->plain), "off");
    size_t count = fields->plain.count;
    if (count < 4 || count > 6)
        return fields_error(fields,
                            "%s needs a collector, a base, an emitter, perhaps a substrate, and a model",
                            fields->origin.name);
    bool has_substrate =
        count == 6 || (count == 5 && !scope_has_model(fields->scope, fields->plain.items[3]->text));
    size_t pin_count = has_substrate ? 4 : 3;
    double area = count > pin_count + 1 ? fields_number(fields, LAST(fields->plain)) : 1.0;
    area = fields_named_number(fields, "area", area);
    if (!(area > 0.0))
        return fields_error(fields, "the area must be positive");
    fields_multiply(fields);
    fields->origin.multiplier *= area;
    const char *name = scope_text(fields->scope, fields->plain.items[pin_count]);
    Scope *owner = nullptr;
    const Statement *statement =
        name ? scope_find_model(fields->scope, name, fields->origin.where, &owner) : nullptr;
    if (!statement)
        return false;
    Fields model = fields_of_model(owner, statement);
    BipolarCard card = {};
    if (model.failed || !read_card(&model, &card))
        return false;
    card.spec.celsius = card.substrate.temperature = read_own_temperature(fields);
    const Node *pins = fields_nodes(fields, pin_count);
    add_bipolar(fields, &card, pins, has_substrate ? pins[3] : GROUND);
    return fields_finish(fields);
}
