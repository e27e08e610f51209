/* The choices of a sweep, best first. Points that differ only in their corner are one choice, which is as
 * good as the worst of them: by verdict, then by the eye's height, width and jitter, then by its least
 * headroom. */
#pragma once

#include "base/results.h"
#include "netlist/flat/netlist.h"
#include "sweep/records.h"

/* A larger sweep is a survey, and its choices would not fit the memory that a sweep promises. */
enum { MOST_RANKED_POINTS = 10'000 };

typedef enum { EYE_HEIGHT, EYE_WIDTH, EYE_JITTER, EYE_FIGURES } EyeFigure;

/* From the best to the worst. */
typedef enum { CHOICE_PASSES, CHOICE_UNJUDGED, CHOICE_FAILS, CHOICE_NOT_RUN } ChoiceOutcome;

typedef struct {
    size_t first_point, worst_point; /* from 1 */
    ChoiceOutcome outcome;
    double eye[EYE_FIGURES]; /* the worst at any corner. NaN if it is not asked for, infinite if not found */
    size_t failed;           /* checks, at the worst point */
    double headroom;
} Choice;

typedef ARRAY(Choice) Ranking;

/* Adds "eye" to a point's record, if the deck measures one or its receivers' are judged: the worst figures.
 */
void ranking_note_eye(json_t *record, const Netlist *netlist, const Results *results);

/* The ranking stays empty if only corners or random trials vary, if nothing is
 * judged, or if there are too many points. It lives in the context's arena. */
bool ranking_gather(const Records *records, Ranking *ranking);

/* [{"parameters", "status", "eye_height", "eye_width", "eye_jitter", "worst_point", "worst_corner",
 * "worst_check"}], or nullptr after an error. */
json_t *ranking_json(const Records *records, const Ranking *ranking);
