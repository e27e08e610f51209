/* D elements and their models. */
#include "netlist/deck/models.h"

#include "netlist/deck/readers.h"
#include "netlist/flat/junction.h"

#include <math.h>

/* Across every junction, so that a node between reversed diodes still has a voltage. */
constexpr double LEAK_OHMS = 1e12;

/* For an area and a perimeter of 1. */
typedef struct {
    JunctionSpec bottom, sidewall;
    double resistance, perimeter;
    const IdealDiodeSpec *ideal; /* conducts in place of the junction, if it is not nullptr */
} DiodeModel;

/* What two temperature coefficients make of a value. */
static double read_drift(Fields *model, const JunctionSpec *spec, const char *linear, const char *square)
{
    double rise = spec->temperature - spec->nominal_temperature;
    double factor = 1.0 + rise * fields_named_number(model, linear, 0.0);
    factor += square ? rise * rise * fields_named_number(model, square, 0.0) : 0.0;
    if (!(factor > 0.0) && !model->failed)
        fields_error(model, "a temperature coefficient of model '%s' changes a value's sign at %g degrees",
                     model->origin.name, spec->temperature);
    return factor;
}

static void read_temperatures(Fields *model, double celsius, JunctionSpec *spec)
{
    spec->temperature =
        fields_named_number(model, "t_abs", celsius) + fields_named_number(model, "t_rel_global", 0.0);
    fields_check_celsius(model, spec->temperature);
    spec->nominal_temperature = fields_bounded_number(model, "tnom|tref|t_measured",
                                                      scope_nominal_temperature(model->scope), -250.0, 1e3);
    spec->energy_gap = fields_bounded_number(model, "eg", 1.11, 0.0, 10.0);
    spec->temperature_exponent = fields_bounded_number(model, "xti", 3.0, -100.0, 100.0);
}

static void read_currents(Fields *model, JunctionSpec *spec)
{
    spec->diffusion = (JunctionCurrent){fields_bounded_number(model, "is|js", 1e-14, 1e-100, 1.0),
                                        fields_bounded_number(model, "n", 1.0, 1e-3, 1e6)};
    spec->recombination = (JunctionCurrent){fields_bounded_number(model, "isr", 0.0, 0.0, 1.0),
                                            fields_bounded_number(model, "nr", 2.0, 1e-3, 1e6)};
    spec->knee_current = fields_bounded_number(model, "ikf|ik|jbf", 0.0, 0.0, INFINITY) *
                         read_drift(model, spec, "tikf", nullptr);
    double breakdown = fields_bounded_number(model, "bv|vb", 0.0, 0.0, INFINITY);
    double shift = fields_named_number(model, "tcv", 0.0) * (spec->temperature - spec->nominal_temperature);
    double factor = read_drift(model, spec, "tbv1", "tbv2");
    spec->breakdown_voltage = breakdown > 0.0 ? fmax(breakdown * factor - shift, 0.0) : INFINITY;
    spec->breakdown[0] =
        (JunctionCurrent){fields_bounded_number(model, "ibv", 1e-3, 1e-100, 1e3),
                          fields_bounded_number(model, "nbv", spec->diffusion.emission, 1e-3, 1e6)};
    spec->breakdown[1] = (JunctionCurrent){fields_bounded_number(model, "ibvl", 0.0, 0.0, 1e3),
                                           fields_bounded_number(model, "nbvl", 1.0, 1e-3, 1e6)};
}

static void read_charges(Fields *model, JunctionSpec *spec)
{
    spec->transit_time = fields_bounded_number(model, "tt", 0.0, 0.0, 1.0);
    spec->capacitance = fields_bounded_number(model, "cjo|cj0|cj", 0.0, 0.0, 1.0);
    spec->potential = fields_bounded_number(model, "vj|pb", 1.0, 0.01, 1e3);
    spec->grading = fields_bounded_number(model, "m|mj", 0.5, 0.0, 0.99);
    spec->forward_share = fields_bounded_number(model, "fc", 0.5, 0.0, 0.99);
}

/* A second junction, which grows with the perimeter. Breakdown, recombination and the knee are the first's.
 */
static JunctionSpec read_sidewall(Fields *model, JunctionSpec spec)
{
    double amperes = fields_bounded_number(model, "jsw", 0.0, 0.0, 1.0);
    spec.diffusion = amperes > 0.0 ? (JunctionCurrent){amperes, spec.diffusion.emission} : NO_CURRENT;
    spec.recombination.amperes = spec.knee_current = 0.0;
    spec.breakdown_voltage = INFINITY;
    spec.capacitance = fields_bounded_number(model, "cjsw|cjp", 0.0, 0.0, 1.0);
    spec.potential = fields_bounded_number(model, "php|vjsw", spec.potential, 0.01, 1e3);
    spec.grading = fields_bounded_number(model, "mjsw", 0.33, 0.0, 0.99);
    spec.forward_share = fields_bounded_number(model, "fcs", 0.5, 0.0, 0.99);
    return spec;
}

static const IdealDiodeSpec *read_ideal_diode(Fields *model)
{
    constexpr double LEAST_OHMS = 1e-12;
    IdealDiodeSpec *spec = NEW(&model->netlist->arena, IdealDiodeSpec);
    double on = fields_bounded_number(model, "ron", 1.0, LEAST_OHMS, INFINITY);
    spec->off_siemens = 1.0 / fields_bounded_number(model, "roff", INFINITY, LEAST_OHMS, INFINITY);
    spec->forward = (DiodeKnee){.volts = fields_named_number(model, "vfwd", 0.0),
                                .siemens = 1.0 / on,
                                .width = fields_bounded_number(model, "epsilon", 0.0, 0.0, INFINITY),
                                .limit = fields_bounded_number(model, "ilimit", 0.0, 0.0, INFINITY)};
    spec->reverse =
        (DiodeKnee){.volts = fabs(fields_named_number(model, "vrev", INFINITY)),
                    .siemens = 1.0 / fields_bounded_number(model, "rrev", on, LEAST_OHMS, INFINITY),
                    .width = fields_bounded_number(model, "revepsilon", 0.0, 0.0, INFINITY),
                    .limit = fabs(fields_named_number(model, "revilimit", 0.0))};
    return spec;
}

static bool read_diode_model(Fields *model, double celsius, DiodeModel *diode)
{
    if (fields_named_number(model, "level", 1.0) != 1.0)
        return fields_error(model, "only LEVEL=1, the junction diode, is simulated");
    JunctionSpec *spec = &diode->bottom;
    *diode = (DiodeModel){.bottom = {.diffusion = NO_CURRENT, .breakdown_voltage = INFINITY}};
    read_temperatures(model, celsius, spec);
    read_charges(model, spec);
    if (fields_find(model, "ron|roff|vfwd|vrev|rrev")) {
        diode->ideal = read_ideal_diode(model);
        return fields_finish(model);
    }
    read_currents(model, spec);
    diode->sidewall = read_sidewall(model, *spec);
    diode->perimeter = fields_bounded_number(model, "pj", 0.0, 0.0, INFINITY);
    diode->resistance =
        fields_bounded_number(model, "rs", 0.0, 0.0, INFINITY) * read_drift(model, spec, "trs1|trs", "trs2");
    return fields_finish(model);
}

bool check_diode_model(Fields *model)
{
    return read_diode_model(model, model->netlist->temperature, &(DiodeModel){});
}

static void add_junction(Fields *fields, JunctionSpec spec, double size, Node anode, Node cathode)
{
    spec.diffusion.amperes *= size;
    spec.recombination.amperes *= size;
    spec.breakdown[0].amperes *= size;
    spec.breakdown[1].amperes *= size;
    spec.knee_current *= size;
    spec.capacitance *= size;
    netlist_add_branch(fields->netlist, PRIMITIVE_JUNCTION, fields->origin, anode, cathode, 0.0)->model =
        arena_copy(&fields->netlist->arena, &spec, 1, sizeof spec);
}

/* The series resistor, even of 0 ohms, carries the element's name: its current is the diode's. */
static void add_diode(Fields *fields, const DiodeModel *diode, double area)
{
    Netlist *netlist = fields->netlist;
    const Node *nodes = fields_nodes(fields, 2);
    Origin origin = fields->origin;
    Node anode = netlist_inner_node(netlist, origin.name, "anode", origin.where);
    fields_name_primitive(fields, netlist_add_branch(netlist, PRIMITIVE_RESISTOR, origin, nodes[0], anode,
                                                     diode->resistance / area));
    netlist_add_branch(netlist, PRIMITIVE_RESISTOR, origin, anode, nodes[1], LEAK_OHMS);
    if (!diode->ideal || diode->bottom.capacitance > 0.0)
        add_junction(fields, diode->bottom, area, anode, nodes[1]);
    if (diode->ideal) {
        origin.multiplier *= area;
        netlist_add_branch(netlist, PRIMITIVE_IDEAL_DIODE, origin, anode, nodes[1], 0.0)->model =
            diode->ideal;
        return;
    }
    double perimeter = fields_bounded_number(fields, "pj", diode->perimeter, 0.0, INFINITY);
    if (perimeter > 0.0)
        add_junction(fields, diode->sidewall, perimeter, anode, nodes[1]);
}

bool read_diode(Fields *fields)
{
    /* OFF is a first guess at the operating point. */
    fields->plain.count -= fields->plain.count > 3 && token_is(LAST(fields->plain), "off");
    size_t count = fields->plain.count;
    if (count < 3 || count > 4)
        return fields_error(fields, "%s needs an anode, a cathode, a model and perhaps an area",
                            fields->origin.name);
    double area = count == 4 ? fields_number(fields, fields->plain.items[3]) : 1.0;
    area = fields_named_number(fields, "area", area);
    fields_multiply(fields);
    if (area <= 0.0)
        return fields_error(fields, "the area must be positive");
    double celsius = fields_named_number(fields, "temp", fields->netlist->temperature) +
                     fields_named_number(fields, "dtemp", 0.0);
    const char *name = scope_text(fields->scope, fields->plain.items[2]);
    DiodeModel diode;
    Fields model;
    if (!name || !model_open(fields, name, "D", &model) || !read_diode_model(&model, celsius, &diode))
        return false;
    add_diode(fields, &diode, area);
    return fields_finish(fields);
}
