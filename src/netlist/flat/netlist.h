/* The flat netlist: what a deck comes to once subcircuits, components and packages are expanded. */
#pragma once

#include "base/context.h"
#include "netlist/flat/analysis.h"
#include "netlist/flat/ports.h"

typedef uint32_t Node;
enum { GROUND = 0 };

typedef struct {
    const char *name;
    Location where; /* of its first mention */
    bool top_level; /* named by the deck itself, outside any subcircuit */
    bool may_float; /* a pin that may be left open without comment */
} NodeInfo;

typedef enum {
#define PRIMITIVE(kind, ...) PRIMITIVE_##kind,
#include "netlist/flat/primitives.def"
#undef PRIMITIVE
    PRIMITIVE_KINDS
} PrimitiveKind;

typedef struct Primitive {
    PrimitiveKind kind;
    uint32_t index; /* in Netlist.primitives */
    const char *name;
    Location where;
    Node *nodes;
    size_t node_count;
    double value, resistance;
    double multiplier; /* that many alike in parallel */
    double initial;    /* IC= of a capacitor or inductor, or NaN */
    struct Primitive *controls[2];
    const void *model;
    bool current_is_read; /* by a probe or a controlled source */
} Primitive;

typedef struct {
    double low, high;
} Thresholds;

/* A node's voltage, or if `element` is set its current, times a weight. */
typedef struct {
    double weight;
    Node node;
    const Primitive *element;
} SignalTerm;

/* Of a complex value. One that is plain gives its magnitude. */
typedef enum {
    PART_PLAIN,
    PART_REAL,
    PART_IMAGINARY,
    PART_MAGNITUDE,
    PART_DEGREES,
    PART_DECIBELS
} ComplexPart;

/* Turns a port's voltage, from 1 V behind `ohms`, into the impedance that it sees. Zeroed, it does nothing.
 */
typedef struct {
    double ohms;
    bool is_admittance;
} Immittance;

/* Something to record: a constant plus a sum of terms, or else a formula of earlier signals. */
typedef struct {
    const char *name;
    double offset;
    ARRAY(SignalTerm) terms;
    ComplexPart part;
    Immittance immittance;
    size_t
        port; /* in a frequency response, that port alone is driven, with 1 V; 0 for the deck's own sources */
    const struct Formula *formula;
} Signal;

typedef ARRAY(Signal) Signals;
typedef ARRAY(size_t) SignalPlaces;

/* What one analysis records. */
typedef struct {
    Signals signals;
    Table signal_names;
    SignalPlaces columns;
} Recording;

typedef struct {
    Node node;
    double volts;
    Location where;
    const char *owner;
} NodeVoltage;

/* A receiver's thresholds move by gain * (v(supply) - volts). */
typedef struct {
    Node supply;
    double gain, volts;
} ThresholdShift;

/* One IBIS buffer as a user sees it: where its receiver is judged, and where its driver starts a flight. */
typedef struct BufferSite {
    const Primitive *buffer; /* its model is the BufferSpec */
    Node pad, pin;           /* the same node where there is no package */
    bool judged_at_die, timed_at_die;
    struct BufferSite *inverting; /* set on the non-inverting pin of a differential pair */
    bool is_inverting;
    double vdiff;
    ThresholdShift shift;
    bool is_idle; /* the deck does not use it: it is there only as a load on its neighbours */
    /* Of a component's pin, else nullptr: the component, the pin's signal, such as DQ0, and PART_SIGNAL. */
    const char *part, *signal, *alias;
    const char *component; /* the name of its [Component], or nullptr */
    /* By [Repeater Pin], if the deck uses both pins: the input's driver, and the driver's input. */
    const struct BufferSite *repeated_by, *repeats;
    size_t first_primitive, end_primitive; /* all that its [Model] comes to, in Netlist.primitives */
} BufferSite;

typedef struct {
    const char *name;
    double value;
} NamedValue;

typedef ARRAY(NamedValue) NamedValues;

/* What the primitives made for one statement have in common. */
typedef struct {
    const char *name;
    Location where;
    double multiplier;
} Origin;

/* For what draws nothing from the circuit, so that one serves any number of parallel copies. */
static inline Origin origin_single(Origin origin)
{
    return (Origin){origin.name, origin.where, 1.0};
}

/* See rules.h. */
typedef struct {
    ARRAY(struct LimitRule) limits;
    ARRAY(struct BoundRule) bounds;
    ARRAY(struct TimingRule) timings;
} DeckRules;

/* Text that the deck asks to have written, such as a field solver's matrices. */
typedef struct {
    const char *path, *text;
    Location where;
} DeckFile;

typedef struct Netlist Netlist;
typedef struct ForeignCall ForeignCall;

/* Adds an instance of a subcircuit that a model file names: see foreign.h. Parts call it, and decks implement
 * it. */
typedef bool (*ForeignBuilder)(Netlist *netlist, Origin origin, const ForeignCall *call);

/* Where .dc sweeps a parameter: makes the deck's netlist anew with those values, or nullptr after an error.
 */
typedef struct {
    Netlist *(*elaborate)(const Netlist *base, const NamedValues *values);
    const void *recipe;
} Revision;

constexpr double DEFAULT_CELSIUS = 25.0;
constexpr double ABSOLUTE_ZERO_CELSIUS = -273.15;

/* Once it is finished a netlist is constant. Whatever needs another one changes a netlist_derive() of it. */
struct Netlist {
    Context *context;
    Arena arena;
    Location where; /* the deck */
    ARRAY(NodeInfo) nodes;
    Table node_names; /* name -> Node * */
    ARRAY(Primitive *) primitives;
    Table primitive_names;
    ARRAY(NodeVoltage) supplies; /* see netlist_add_supply() */
    ARRAY(NodeVoltage) initial_voltages;
    ARRAY(BufferSite *) sites;
    AnalysisKind recorded; /* whose the next three are; none stands for .tran and .op */
    Signals signals;
    Table signal_names;                   /* name -> size_t * */
    SignalPlaces columns;                 /* the signals that go into the waveform file, in order */
    Recording recordings[ANALYSIS_KINDS]; /* of the other analyses */
    Table measures;                       /* name -> Measure, in the deck's order */
    DeckRules rules;
    NamedValues drawn;                           /* the top-level parameters that were drawn at random */
    double temperature;                          /* Celsius */
    Analysis transient, operating_point, ac, dc; /* as the deck asks for them, or of no kind */
    DeckPorts ports;
    ScatteringRequest scattering;
    ARRAY(DeckFile) files;
    ForeignBuilder add_foreign;
    Revision revision;
};

static inline bool netlist_has_transient(const Netlist *netlist)
{
    return netlist->transient.kind != ANALYSIS_NONE;
}

static inline const Analysis *netlist_analysis(const Netlist *netlist, AnalysisKind kind)
{
    return kind == ANALYSIS_AC          ? &netlist->ac
           : kind == ANALYSIS_DC        ? &netlist->dc
           : kind == ANALYSIS_TRANSIENT ? &netlist->transient
                                        : &netlist->operating_point;
}

/* The one whose signals it has. In a deck's own netlist that is the first there is of .tran, .ac, .dc and
 * .op. */
static inline const Analysis *netlist_main_analysis(const Netlist *netlist)
{
    return netlist_analysis(netlist, netlist->recorded != ANALYSIS_NONE ? netlist->recorded
                                     : netlist_has_transient(netlist)   ? ANALYSIS_TRANSIENT
                                                                        : ANALYSIS_OPERATING_POINT);
}

/* Makes the signals and columns those of that analysis, and so makes it the main one. Returns whose they
 * were. */
AnalysisKind netlist_record(Netlist *netlist, AnalysisKind kind);

/* An empty netlist, which holds only ground. */
Netlist *netlist_create(Context *context, Location where, ForeignBuilder add_foreign);

/* A copy to change, freed with `owner`. It shares with `base` whatever is left alone, and so must not outlive
 * it. Unnamed nodes, primitives and signals may be added, and primitives changed through netlist_edit(). */
Netlist *netlist_derive(Arena *owner, const Netlist *base);

/* Puts a copy of a primitive in its place, to be changed. Pointers to the old one still give its `index`. */
Primitive *netlist_edit(Netlist *netlist, const Primitive *primitive);
Primitive *primitive_copy(Arena *arena, const Primitive *primitive);

void netlist_free(Netlist *netlist);

/* Names are in lower case, and must live as long as the netlist. */

/* The node of that name, made if it is new. */
Node netlist_node(Netlist *netlist, const char *name, Location where);
bool netlist_find_node(const Netlist *netlist, const char *name, Node *node);
void netlist_name_node(Netlist *netlist, const char *other_name, Node node);

/* A new node that no deck can reach, called `owner#role` in messages. */
Node netlist_inner_node(Netlist *netlist, const char *owner, const char *role, Location where);

/* Adds a primitive, with a copy of its nodes. */
Primitive *netlist_add(Netlist *netlist, PrimitiveKind kind, Origin origin, const Node *nodes,
                       size_t node_count);
Primitive *netlist_add_branch(Netlist *netlist, PrimitiveKind kind, Origin origin, Node a, Node b,
                              double value);

/* Asks for an ideal supply from a node to ground. Requests that agree, with each other or with a source that
 * the deck has there, are met by one source. */
void netlist_add_supply(Netlist *netlist, Origin origin, Node node, double volts);

/* Adds a signal unless one of that name exists, and returns its place in netlist->signals. In a derived
 * netlist, an element whose current it names must come from netlist_edit(). */
size_t netlist_add_signal(Netlist *netlist, Signal signal);
size_t netlist_add_voltage_signal(Netlist *netlist, Node node);
void netlist_add_column(Netlist *netlist, size_t signal);
void netlist_clear_signals(Netlist *netlist); /* with the columns, measures and rules */

/* The last step of building: connects the supplies and checks the topology. */
bool netlist_finish(Netlist *netlist);
