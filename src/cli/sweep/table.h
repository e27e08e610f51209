/* The result of a sweep: one table with a row for each point, and its worst cases. */
#pragma once

#include "cli/answers.h"

/* `records` has one record for each point, in any order. Writes the table as CSV to `path`, prints the worst
 * cases, and does what the answer options ask. Returns the command's status. */
ExitStatus sweep_table_give(Cli *cli, const json_t *records, const char *path, const AnswerArguments *answers,
                            bool *was_written);
