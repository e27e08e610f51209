#include "analysis/judge/checks/bus.h"

#include "base/maths.h"

/* Changes that only rounding tells apart, such as those of a hand-over, are one. */
constexpr double SAME_MOMENT = 1e-13;

Driver driver_create(Netlist *netlist, NodeStimuli stimuli, const BufferSite *site, const BufferSite *whole)
{
    Driver driver = {site, whole, .sender = {.test_delay = {NAN, NAN}, .latency = {NAN, NAN}, .lead = NAN}};
    driver.enable = logic_track_create(netlist, stimuli, site->buffer, BUFFER_ENABLE);
    driver.input = logic_track_create(netlist, stimuli, site->buffer, BUFFER_IN);
    driver.sender.edge_time = driver_edge_time(&driver);
    return driver;
}

bool driver_is_enabled(const Driver *driver)
{
    return logic_track_enables(&driver->enable, driver->site);
}

double driver_edge_time(const Driver *driver)
{
    const BufferSpec *spec = site_spec(driver->site);
    const Range *durations = spec->model->ramp.duration;
    Corner corner = speed_corner(spec->speed);
    return larger(range_or(durations[EDGE_RISING], corner, 0.0),
                  range_or(durations[EDGE_FALLING], corner, 0.0)) /
           RAMP_SHARE;
}

Bus bus_create(Arena *arena, const Drivers *drivers, const BufferSite *except)
{
    Bus bus = {.state = BUS_IDLE, .since = NAN};
    FOR_EACH (const Driver, driver, *drivers)
        if (!except || driver->whole != except)
            PUSH(arena, &bus.drivers, *driver);
    return bus;
}

void bus_read(Bus *bus, const double *before, const double *row)
{
    FOR_EACH (Driver, driver, bus->drivers) {
        logic_track_read(&driver->enable, before, row);
        logic_track_read(&driver->input, before, row);
    }
}

/* To disable an open drain is to let go, as its input does for a high. Any other driver then has no say. */
static bool has_say(const Driver *driver)
{
    bool is_open = site_pulls(driver->site, EDGE_RISING) != site_pulls(driver->site, EDGE_FALLING) &&
                   !(site_spec(driver->site)->traits & MODEL_ECL);
    return driver_is_enabled(driver) || (is_open && driver->was_enabled);
}

static Edge level_of(const Driver *driver)
{
    if (driver_is_enabled(driver))
        return site_level(driver->site, driver->input.is_high);
    return site_pulls(driver->site, EDGE_RISING) ? EDGE_FALLING : EDGE_RISING;
}

/* A driver that lets go, as an open drain does for a high, gets its way only if no other pulls. */
static void resolve(Bus *bus, Driver *changed)
{
    Driver *pulling[EDGES] = {}, *yielding = nullptr;
    FOR_EACH (Driver, driver, bus->drivers) {
        driver->was_enabled |= driver_is_enabled(driver);
        if (!has_say(driver))
            continue;
        Edge level = level_of(driver);
        Driver **place = site_pulls(driver->site, level) ? &pulling[level] : &yielding;
        *place = !*place || driver == changed ? driver : *place;
    }
    bus->owner = pulling[EDGE_RISING]    ? pulling[EDGE_RISING]
                 : pulling[EDGE_FALLING] ? pulling[EDGE_FALLING]
                                         : yielding;
    bus->rival = pulling[EDGE_RISING] ? pulling[EDGE_FALLING] : nullptr;
    bus->state = bus->rival ? BUS_FOUGHT : bus->owner ? (BusState)level_of(bus->owner) : BUS_IDLE;
}

static double next_change(const Bus *bus)
{
    double time = INFINITY;
    FOR_EACH (const Driver, driver, bus->drivers)
        time = smaller(time, smaller(driver->enable.next_change, driver->input.next_change));
    return time;
}

/* Makes the changes that are due at that time. Returns a driver that has changed its mind, if any. */
static Driver *make_changes(Bus *bus, double time)
{
    Driver *changed = nullptr;
    FOR_EACH (Driver, driver, bus->drivers) {
        bool had_say = has_say(driver), was_enabled = driver_is_enabled(driver);
        Edge level = level_of(driver);
        if (driver->enable.next_change <= time + SAME_MOMENT)
            logic_track_flip(&driver->enable);
        if (driver->input.next_change <= time + SAME_MOMENT) {
            logic_track_flip(&driver->input);
            driver->changes++;
        }
        if (had_say && has_say(driver) && level_of(driver) != level) {
            changed = driver;
            bus->is_by_enable = was_enabled != driver_is_enabled(driver);
        }
    }
    return changed;
}

bool bus_advance(Bus *bus, double until)
{
    BusState before = bus->state;
    if (isnan(bus->since)) {
        bus->since = 0.0;
        resolve(bus, nullptr);
    }
    while (bus->state == before) {
        double time = next_change(bus);
        if (time > until)
            return false;
        Driver *changed = make_changes(bus, time);
        resolve(bus, changed);
        bus->sendings += changed != nullptr;
        bus->effects += changed && bus->state != before;
        if (bus->state != before) {
            bus->since = time;
            bus->is_data_edge = changed && changed == bus->owner;
        }
    }
    return true;
}

double bus_due(const Bus *bus)
{
    double due = INFINITY;
    FOR_EACH (const Driver, driver, bus->drivers)
        due = smaller(due, smaller(logic_track_due(&driver->enable), logic_track_due(&driver->input)));
    return due;
}
