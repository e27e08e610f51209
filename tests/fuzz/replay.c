/* Stands in for libFuzzer: gives the target each file that is named, and fails if one crashes or hangs it. */
#include "fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

enum { LARGEST_INPUT = 1 << 20, MOST_CPU_SECONDS = 30, MOST_KILOBYTES = 1 << 20 };

static bool replay(const char *path)
{
    static uint8_t bytes[LARGEST_INPUT];
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        return false;
    }
    size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    fprintf(stderr, "%s\n", path);
    LLVMFuzzerTestOneInput(bytes, size);
    struct rusage usage;
    if (getrusage(RUSAGE_SELF, &usage) == 0 && usage.ru_maxrss < MOST_KILOBYTES)
        return true;
    fputs("that took more than 1 GB\n", stderr);
    return false;
}

int main(int count, char **arguments)
{
    setrlimit(RLIMIT_CPU, &(struct rlimit){MOST_CPU_SECONDS, MOST_CPU_SECONDS});
    bool ok = count > 1;
    for (int k = 1; ok && k < count; k++)
        ok = replay(arguments[k]);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
