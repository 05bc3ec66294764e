/* Lets every kernel header compile both as C11 and as OpenCL C 1.2. */
#ifndef KERNELS_PORTABLE_H
#define KERNELS_PORTABLE_H

#ifdef __OPENCL_C_VERSION__
#define uint16_t ushort
#define uint32_t uint
#define uint64_t ulong
#define int16_t short
#define int32_t int
#define int64_t long
#define GLOBAL __global
#define LOCAL __local
#define VECTOR_OF(type, bytes) __attribute__((ext_vector_type((bytes) / sizeof(type))))
#define REINTERPRET(type, value) __builtin_astype((value), type)
#define BROADCAST(type, value) ((type)(value))
#define PREFETCH(address) ((void)0)
#else
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#define GLOBAL
#define LOCAL
#define VECTOR_OF(type, bytes) __attribute__((vector_size(bytes)))
#define REINTERPRET(type, value) ((type)(value))
#define BROADCAST(type, value) ((type){0} + (value))
#define PREFETCH(address) __builtin_prefetch(address)
#endif

/* Inlining is what turns a constant policy or flag into a specialised loop. Under a sanitizer, or
 * with no optimisation, it would only add minutes to the build. */
#if defined(SANITIZED) || (!defined(__OPTIMIZE__) && !defined(__OPENCL_C_VERSION__))
#define INLINE static inline
#else
#define INLINE static inline __attribute__((always_inline))
#endif

/* For a loop that should have all of a CPU's registers to itself. */
#if defined(VECTOR_BYTES) && VECTOR_BYTES
#define APART static __attribute__((noinline, unused))
#else
#define APART INLINE
#endif

#if defined(SANITIZED) || (defined(__OPENCL_C_VERSION__) && !defined(__clang__))
#define UNROLL
#define UNROLL_TWICE
#define KEEP_ROLLED
#elif defined(__clang__)
#define UNROLL _Pragma("unroll")
#define UNROLL_TWICE _Pragma("unroll 2")
#define KEEP_ROLLED _Pragma("nounroll")
#else
#define UNROLL _Pragma("GCC unroll 16")
#define UNROLL_TWICE _Pragma("GCC unroll 2")
#define KEEP_ROLLED _Pragma("GCC unroll 1")
#endif

#define UNLIKELY(condition) __builtin_expect(condition, 0)

/* The width of a hardware vector; 0 makes every vector type a scalar. */
#ifndef VECTOR_BYTES
#define VECTOR_BYTES 0
#endif

#if VECTOR_BYTES && defined(__x86_64__) && !defined(__OPENCL_C_VERSION__)
#if defined(BUILT_AT_RUN_TIME) && !defined(__clang__) && __GNUC__ <= 14
/* GCC takes half a second to read all of immintrin.h, and a model needs only these parts. */
#define _IMMINTRIN_H_INCLUDED
#include <smmintrin.h>
#if VECTOR_BYTES >= 32
#include <avxintrin.h>
/* These need the one above. */
#include <avx2intrin.h>
#endif
#if VECTOR_BYTES == 64
#include <avx512fintrin.h>
#endif
#else
#include <immintrin.h>
#endif
#if VECTOR_BYTES == 64 && defined(__AVX512BW__)
#define X86(operation, a, b) _mm512_##operation((__m512i)(a), (__m512i)(b))
#define X86_REALS(operation, a, b) _mm512_##operation(a, b)
#elif VECTOR_BYTES == 32 && defined(__AVX2__)
#define X86(operation, a, b) _mm256_##operation((__m256i)(a), (__m256i)(b))
#define X86_REALS(operation, a, b) _mm256_##operation(a, b)
#elif VECTOR_BYTES == 16
#define X86(operation, a, b) _mm_##operation((__m128i)(a), (__m128i)(b))
#define X86_REALS(operation, a, b) _mm_##operation(a, b)
#endif
#endif

#endif
