/* What the last run or sweep came to, in the forms of ibisim.h. */
#pragma once

#include "analysis/study/study.h"
#include "library/interface.h"

typedef ARRAY(ibisim_column) Columns;

/* A zeroed one is empty. */
typedef struct {
    Results results; /* whose arena holds the rest */
    const ibisim_verdict *verdict;
    ARRAY(ibisim_check) checks;
    ARRAY(ibisim_eye) eyes;
    Table tables; /* name -> Columns */
} Answers;

/* Once the study has run into answers->results: sets the verdict, checks, eyes and table of measures. */
void answers_take_study(Answers *answers, const Study *study);

/* Copies its texts. */
void answers_take_verdict(Answers *answers, const Verdict *verdict);

/* To the table of that name. The column's name is copied. */
void answers_add_column(Answers *answers, const char *table, ibisim_column column);

/* The same, and each returns the new column's cells to be filled. */
double *answers_add_numbers(Answers *answers, const char *table, const char *name, size_t rows);
const char **answers_add_texts(Answers *answers, const char *table, const char *name, size_t rows);

void answers_free(Answers *answers);
