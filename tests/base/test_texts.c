/* Lists of texts. */
#include "support/support.h"

#include "base/texts.h"

START_TEST(empty_parts_are_kept_between_separators)
{
    Arena *arena = test_arena();
    ck_assert_uint_eq(texts_split(arena, "", ',').count, 0);
    ck_assert_str_eq(texts_joined(arena, texts_split(arena, ",a,,b,", ','), "|"), "|a||b|");
}

START_TEST(a_long_list_counts_the_rest)
{
    Texts names = texts_split(test_arena(), "a b c", ' ');
    ck_assert_str_eq(texts_listed(test_arena(), names, 3), "a, b, c");
    ck_assert_str_eq(texts_listed(test_arena(), names, 2), "a, b and 1 more");
}

START_TEST(a_shell_reads_the_words_back)
{
    static const char lines[] = "plain.sp\n\ntwo words\n'it's'\n$HOME\n*\n~\na;b\\\n#c";
    const char *words = texts_for_shell(test_arena(), texts_split(test_arena(), lines, '\n'));
    ck_assert_str_eq(run_shell(text_of("printf '%%s\\n' %s", words)).out, text_of("%s\n", lines));
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, empty_parts_are_kept_between_separators);
    tcase_add_test(tests, a_long_list_counts_the_rest);
    tcase_add_test(tests, a_shell_reads_the_words_back);
}
