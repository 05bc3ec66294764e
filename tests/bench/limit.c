/* Measures how many 16-bit additions a second the cores can do, and writes it as a double. */
#include <omp.h>
#include <stdint.h>
#include <stdio.h>

#if defined(__AVX512BW__)
enum { BYTES = 64 };
#elif defined(__AVX2__)
enum { BYTES = 32 };
#else
enum { BYTES = 16 };
#endif
enum { CHAINS = 12, ROUNDS = 100000000 };

typedef uint16_t lanes __attribute__((vector_size(BYTES)));

#ifdef __x86_64__
#define KEEP_IN_REGISTER(value) __asm__ volatile("" : "+v"(value))
#else
#define KEEP_IN_REGISTER(value) __asm__ volatile("" : "+w"(value))
#endif

int main(void) {
    const double start = omp_get_wtime();
#pragma omp parallel
    {
        lanes sums[CHAINS] = {0};
        for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 12
            for (int i = 0; i < CHAINS; i++) {
                sums[i] += 1;
                KEEP_IN_REGISTER(sums[i]);
            }
        }
    }
    const double rate =
        (double)omp_get_max_threads() * ROUNDS * CHAINS * BYTES / 2 / (omp_get_wtime() - start);
    return fwrite(&rate, sizeof rate, 1, stdout) != 1;
}
