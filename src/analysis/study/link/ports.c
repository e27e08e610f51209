#include "analysis/study/link/ports.h"

#include "base/number.h"
#include "base/strings.h"
#include "base/suggest.h"
#include "base/texts.h"

static bool find_port(Writer *writer, const char *word, const char *const *names, size_t count, size_t *port)
{
    Suggestion suggestion = {.wanted = word};
    for (*port = 0; names && *port < count; ++*port) {
        if (same_any_case(word, names[*port]))
            return true;
        suggestion_offer(&suggestion, names[*port]);
    }
    double number = 0.0;
    if (number_parse(word, NUMBER_PLAIN, &number) && number >= 1.0 && number <= (double)count &&
        number == floor(number)) {
        *port = (size_t)number - 1;
        return true;
    }
    return names ? report_unknown(writer->diagnostics, NOWHERE, "port", &suggestion)
                 : writer_error(writer, "a port is a number from 1 to %zu, not '%s'", count, word);
}

bool route_read(Writer *writer, const char *text, const char *const *names, size_t port_count, Route *route)
{
    Texts words = texts_split(writer->arena, text, ',');
    if (words.count != 2 && words.count != 2 * writer->width)
        return writer_error(writer, "expected the ports as %s, not '%s'",
                            writer->width == 1 ? "NEAR,FAR" : "NEAR+,NEAR-,FAR+,FAR-", text);
    for (route->count = 0; route->count < words.count; route->count++) {
        if (!find_port(writer, words.items[route->count], names, port_count, &route->ports[route->count]))
            return false;
        for (size_t k = 0; k < route->count; k++)
            if (route->ports[k] == route->ports[route->count])
                return writer_error(writer, "port %s is named twice in '%s'", words.items[k], text);
    }
    return true;
}

size_t route_copies(const Writer *writer, const Route *route)
{
    return 2 * writer->width / route->count;
}

const char *route_nodes(Writer *writer, const Stage *stage, const Route *route, size_t copy,
                        const double *ohms, size_t port_count)
{
    const char **nodes = NEW_ARRAY(writer->arena, const char *, port_count);
    for (size_t k = 0, half = route->count / 2; k < route->count; k++)
        nodes[route->ports[k]] = (k < half ? stage->near : stage->far).node[copy + k % half];
    ARRAY(char) list = {};
    for (size_t port = 0; port < port_count; port++) {
        if (!nodes[port] && ohms[port] > 0.0) {
            nodes[port] = arena_format(writer->arena, "idle%zu%s_%zu", stage->number,
                                       writer_suffix(writer, copy), port + 1);
            writer_line(writer, "R%s %s 0 %.9g", nodes[port], nodes[port], ohms[port]);
        }
        PUSH(writer->arena, &list, ' ');
        for (const char *c = nodes[port] ? nodes[port] : "0"; *c; c++)
            PUSH(writer->arena, &list, *c);
    }
    return arena_text(writer->arena, list.items, list.count);
}
