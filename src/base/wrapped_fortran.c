/* The one routine that LAPACK's archive takes from the Fortran runtime (see wrapped_heap.c for the
 * mechanism). Without it there are three shared objects fewer to load at each start. */
#include <string.h>

/* Fortran's `result = first // second`, which cuts the text short or pads it with blanks. */
void __wrap__gfortran_concat_string(size_t room, char *result, size_t first_length, const char *first,
                                    size_t second_length, const char *second)
{
    first_length = first_length < room ? first_length : room;
    room -= first_length;
    second_length = second_length < room ? second_length : room;
    memcpy(result, first, first_length);
    memcpy(result + first_length, second, second_length);
    memset(result + first_length + second_length, ' ', room - second_length);
}
