/* What a report is asked for. */
#pragma once

#include "cli/pictures/eye_set.h"
#include "output/report/html_report.h"

struct Review;

/* What stands under the verdict of a sweep's page, in place of the margins of its signals and cases. */
typedef struct {
    bool (*add)(void *self, const struct Review *review, HtmlReport *page);
    void *self;
} OwnOverview;

/* Only `path` is needed, and for a sweep `jobs`. */
typedef struct {
    const char *path;
    StudyOptions study; /* for each point of a sweep */
    size_t jobs;        /* points of a sweep at once */
    SignalArguments signals;
    EyeArguments eye; /* for the eyes of signals other than receivers */
    OwnOverview overview;
} ReportOptions;
