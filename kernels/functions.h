/* The functions of a model, from operations that IEEE 754 rounds alike everywhere.
 *
 * This is included once for a double and once for a vector, so it has no guard. The includer
 * defines REAL, MASK and BITS as types, and OP(name) as the operation's name for them. */

INLINE REAL OP(abs)(REAL x) {
    return OP(from_bits)(OP(bits)(x) << 1 >> 1);
}

INLINE REAL OP(with_sign_of)(REAL magnitude, REAL x) {
    return OP(from_bits)(OP(bits)(magnitude) | OP(bits)(x) >> 63 << 63);
}

INLINE MASK OP(is_nan)(REAL x) {
    return OP(not_equal)(x, x);
}

INLINE REAL OP(wrap)(REAL index, REAL size) {
    return OP(select)(OP(less)(index, OP(of)(0)), index + size, index);
}

INLINE REAL OP(ceil)(REAL x) {
    return -OP(floor)(-x);
}

INLINE REAL OP(trunc)(REAL x) {
    return OP(with_sign_of)(OP(floor)(OP(abs)(x)), x);
}

/* Adding 2^52 rounds to even. */
INLINE REAL OP(round)(REAL x) {
    const REAL size = OP(abs)(x);
    return OP(select)(OP(less)(size, OP(of)(0x1p52)), OP(with_sign_of)(size + 0x1p52 - 0x1p52, x),
                      x);
}

/* As in NumPy, a NaN on either side comes through. */
INLINE REAL OP(minimum)(REAL a, REAL b) {
    return OP(select)(OP(is_nan)(a), a, OP(lesser)(a, b));
}

INLINE REAL OP(maximum)(REAL a, REAL b) {
    return OP(select)(OP(is_nan)(a), a, OP(greater)(a, b));
}

/* The leading 26 bits, whose products are exact. */
INLINE REAL OP(high_half)(REAL x) {
    return OP(from_bits)((OP(bits)(x) + (uint64_t)(1 << 26)) >> 27 << 27);
}

/* What rounding took from a * b (Dekker, 1971). */
INLINE REAL OP(product_error)(REAL a, REAL b) {
    const REAL a_high = OP(high_half)(a);
    const REAL b_high = OP(high_half)(b);
    const REAL a_low = a - a_high;
    const REAL b_low = b - b_high;
    return a_high * b_high - a * b + a_high * b_low + a_low * b_high + a_low * b_low;
}

/* What rounding took from a + b (Knuth's two-sum). */
INLINE REAL OP(sum_error)(REAL a, REAL b) {
    const REAL b_part = (a + b) - a;
    return (a - ((a + b) - b_part)) + (b - b_part);
}

/* a = quotient * b + remainder, where the remainder has the sign of b. Exact while the quotient is
 * below 2^53, even where a / b rounds up to a whole number, as 1 / 0.1 does. */
INLINE REAL OP(divide_down)(REAL a, REAL b, REAL *remainder) {
    const REAL zero = OP(of)(0);
    const REAL guess = OP(trunc)(a / b);
    REAL rest =
        OP(select)(OP(equal)(guess, zero), a, (a - guess * b) - OP(product_error)(guess, b));
    const MASK crossed = OP(or)(OP(and)(OP(less)(rest, zero), OP(less)(zero, b)),
                                OP(and)(OP(less)(zero, rest), OP(less)(b, zero)));
    rest = OP(select)(crossed, rest + b, rest);
    *remainder = OP(with_sign_of)(OP(abs)(rest), b);
    return guess - OP(count)(crossed);
}

INLINE REAL OP(floor_divide)(REAL a, REAL b) {
    REAL remainder;
    const MASK has_none =
        OP(and)(OP(equal)(OP(abs)(a), OP(of)(INFINITY)), OP(not_equal)(b, OP(of)(0)));
    return OP(select)(has_none, OP(of)(NAN), OP(divide_down)(a, b, &remainder));
}

INLINE REAL OP(modulo)(REAL a, REAL b) {
    REAL remainder;
    OP(divide_down)(a, b, &remainder);
    return remainder;
}

#ifndef LN2_HIGH
/* ln 2, split so that the first part times an exponent is exact. */
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33
#endif

/* A positive normal x is 2^exponent (1 + f), with 1 + f from sqrt(1/2) to sqrt(2). Gives f. */
INLINE REAL OP(split_normal)(REAL x, REAL *exponent) {
    const uint64_t root_half = one_bits(0x1.6a09e667f3bcdp-1);
    const BITS moved = OP(bits)(x) + (one_bits(1) - root_half);
    *exponent = OP(from_bits)(moved >> 52 | one_bits(0x1p52)) - (0x1p52 + 1023);
    return OP(from_bits)((moved << 12 >> 12) + root_half) - 1.0;
}

INLINE REAL OP(split)(REAL x, REAL *exponent) {
    const MASK tiny = OP(less)(x, OP(of)(0x1p-1000));
    const REAL f = OP(split_normal)(OP(select)(tiny, x * 0x1p100, x), exponent);
    *exponent -= OP(select)(tiny, OP(of)(100), OP(of)(0));
    return f;
}

/* With s = f / (2 + f) and z = s^2, log(1 + f) = 2s + s z (2/3 + z series(z)). */
INLINE REAL OP(log_series)(REAL z) {
    const REAL z2 = z * z;
    const REAL z4 = z2 * z2;
    return (2.0 / 5 + z * (2.0 / 7)) + z2 * (2.0 / 9 + z * (2.0 / 11)) +
           z4 * ((2.0 / 13 + z * (2.0 / 15)) + z2 * (2.0 / 17 + z * (2.0 / 19)) + z4 * (2.0 / 21));
}

/* Since 2s = f - s f, only a small correction to the exact f is rounded. */
INLINE REAL OP(log_of_parts)(REAL f, REAL exponent) {
    const REAL s = f / (2.0 + f);
    const REAL z = s * s;
    const REAL correction = s * (f - z * (2.0 / 3 + z * OP(log_series)(z)));
    return exponent * LN2_HIGH + (f - (correction - exponent * LN2_LOW));
}

INLINE MASK OP(is_ordinary)(REAL x) {
    return OP(and)(OP(less)(OP(of)(0x1p-1000), x), OP(less)(x, OP(of)(INFINITY)));
}

/* `logarithm` where x is positive and finite, and else what any logarithm of x is. */
INLINE REAL OP(log_or_limit)(REAL x, REAL logarithm) {
    const REAL zero = OP(of)(0);
    const REAL below = OP(select)(OP(equal)(x, zero), OP(of)(-INFINITY), OP(of)(NAN));
    return OP(select)(OP(less)(zero, x), OP(select)(OP(less)(x, OP(of)(INFINITY)), logarithm, x),
                      below);
}

RARE REAL OP(log_of_any)(REAL x) {
    REAL exponent;
    const REAL f = OP(split)(x, &exponent);
    return OP(log_or_limit)(x, OP(log_of_parts)(f, exponent));
}

INLINE REAL OP(log)(REAL x) {
    if (OP(any)(OP(not )(OP(is_ordinary)(x))))
        return OP(log_of_any)(x);
    REAL exponent;
    const REAL f = OP(split_normal)(x, &exponent);
    return OP(log_of_parts)(f, exponent);
}

/* log x as a sum of two doubles, to about 68 bits. */
INLINE REAL OP(long_log)(REAL x, REAL *low) {
    REAL exponent;
    const REAL f = OP(split)(x, &exponent);
    const REAL divisor = 2.0 + f;
    const REAL s = f / divisor;
    const REAL s_low =
        (f - s * divisor - OP(product_error)(s, divisor) - s * (f - (divisor - 2.0))) / divisor;
    const REAL z = s * s;
    const REAL cube = s * z;
    const REAL cube_low = OP(product_error)(s, z) + s * OP(product_error)(s, s) + 3.0 * z * s_low;
    const REAL z2 = z * z;
    const REAL rest = z * (OP(log_series)(z) + z2 * z2 * z2 * z2 * z * (2.0 / 23 + z * (2.0 / 25)));
    const REAL factor = 2.0 / 3 + rest;
    const REAL factor_low = (rest - (factor - 2.0 / 3)) + 0x1.5555555555555p-55;
    const REAL tail = cube * factor;
    const REAL series = 2.0 * s + tail;
    const REAL high = exponent * LN2_HIGH + series;
    const REAL small = OP(sum_error)(exponent * LN2_HIGH, series) + OP(sum_error)(2.0 * s, tail) +
                       (2.0 * s_low + OP(product_error)(cube, factor) + cube_low * factor +
                        cube * factor_low + exponent * LN2_LOW);
    *low = small - ((high + small) - high);
    return high + small;
}

/* Rounded only once, so that the logarithm of a power of the base is whole. */
LARGE REAL OP(scaled_log)(REAL x, double scale, double scale_low) {
    REAL low;
    const REAL high = OP(long_log)(x, &low);
    const REAL small = OP(product_error)(high, OP(of)(scale)) + (low * scale + high * scale_low);
    return OP(log_or_limit)(x, high * scale + small);
}

INLINE REAL OP(log2)(REAL x) {
    return OP(scaled_log)(x, 0x1.71547652b82fep+0, 0x1.777d0ffda0d24p-56);
}

INLINE REAL OP(log10)(REAL x) {
    return OP(scaled_log)(x, 0x1.bcb7b1526e50ep-2, 0x1.95355baaafad3p-57);
}

LARGE REAL OP(log1p)(REAL x) {
    const REAL sum = 1.0 + x;
    const REAL corrected = OP(log)(sum) + OP(sum_error)(OP(of)(1), x) / sum;
    return OP(select)(OP(equal)(sum, OP(of)(1)), x, OP(log_or_limit)(sum, corrected));
}

INLINE REAL OP(power_of_two)(REAL whole) {
    return OP(from_bits)(OP(bits)(whole + (0x1p52 + 1023)) << 52);
}

/* exp(x + low) = 2^k exp(r), with |r| at most ln(2) / 2, by Taylor's series. */
INLINE REAL OP(long_exp)(REAL x, REAL low) {
    const REAL bounded = OP(lesser)(OP(of)(710), OP(greater)(OP(of)(-746), x));
    const REAL k = OP(floor)(bounded * 0x1.71547652b82fep+0 + 0.5);
    const REAL r_high = bounded - k * LN2_HIGH;
    const REAL r_low = OP(select)(OP(equal)(bounded, x), low, OP(of)(0)) - k * LN2_LOW;
    const REAL r = r_high + r_low;
    const REAL r2 = r * r;
    const REAL r4 = r2 * r2;
    const REAL series =
        (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120)) +
        r4 * ((1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880)) +
              r4 * ((1.0 / 3628800 + r * (1.0 / 39916800)) +
                    r2 * (1.0 / 479001600 + r * (1.0 / 6227020800.0))));
    const REAL halved = OP(floor)(k * 0.5);
    return (1.0 + (r_high + (r_low + r2 * series))) * OP(power_of_two)(halved) *
           OP(power_of_two)(k - halved);
}

INLINE REAL OP(exp)(REAL x) {
    return OP(long_exp)(x, OP(of)(0));
}

/* Newton's step from exp(log(x) / 3), with the cube's rounding undone, on x scaled near 1. */
LARGE REAL OP(cbrt)(REAL x) {
    REAL exponent;
    const REAL size = OP(abs)(x);
    const REAL f = OP(split)(size, &exponent);
    const REAL third = OP(floor)((exponent + 1.5) * (1.0 / 3));
    const REAL scaled = (1.0 + f) * OP(power_of_two)(exponent - 3.0 * third);
    const REAL y = OP(exp)(OP(log_of_parts)(f, exponent - 3.0 * third) * (1.0 / 3));
    const REAL square = y * y;
    const REAL excess =
        (square * y - scaled) + (OP(product_error)(square, y) + OP(product_error)(y, y) * y);
    const REAL root = (y - excess / (3.0 * square)) * OP(power_of_two)(third);
    const MASK usual = OP(and)(OP(less)(OP(of)(0), size), OP(less)(size, OP(of)(INFINITY)));
    return OP(select)(usual, OP(with_sign_of)(root, x), x);
}

LARGE REAL OP(power)(REAL x, REAL y) {
    const REAL zero = OP(of)(0);
    const REAL one = OP(of)(1);
    const REAL size = OP(abs)(x);
    REAL low;
    const REAL high = OP(log_or_limit)(size, OP(long_log)(size, &low));
    REAL result = OP(long_exp)(high * y, OP(product_error)(high, y) + low * y);

    /* Repeated squaring is exact for a power of two, and for whole numbers below 2^53. */
    const MASK is_whole = OP(equal)(OP(floor)(y), y);
    const MASK is_small = OP(and)(is_whole, OP(less)(OP(abs)(y), OP(of)(64)));
    if (OP(any)(is_small)) {
        REAL product = one;
        REAL square = size;
        REAL left = OP(abs)(y);
        for (int bit = 0; bit < 6; bit++) {
            const REAL halved = OP(floor)(left * 0.5);
            product = OP(select)(OP(equal)(left, 2.0 * halved), product, product * square);
            square *= square;
            left = halved;
        }
        const MASK is_exact =
            OP(and)(OP(equal)(OP(floor)(size), size), OP(less_equal)(product, OP(of)(0x1p53)));
        result = OP(select)(OP(and)(is_small, is_exact),
                            OP(select)(OP(less)(y, zero), one / product, product), result);
    }
    result = OP(select)(OP(or)(OP(equal)(y, zero),
                               OP(or)(OP(equal)(x, one), OP(and)(OP(equal)(size, one), is_whole))),
                        one, result);
    const MASK is_odd = OP(and)(is_whole, OP(not_equal)(OP(floor)(y * 0.5) * 2.0, y));
    const MASK is_complex =
        OP(and)(OP(not )(is_whole), OP(and)(OP(less)(x, zero), OP(less)(OP(of)(-INFINITY), x)));
    return OP(select)(is_complex, OP(of)(NAN),
                      OP(select)(is_odd, OP(with_sign_of)(result, x), result));
}

/* For a model with so many of these that writing each in would make its build slow. */
LARGE REAL OP(called_log)(REAL x) {
    return OP(log)(x);
}

LARGE REAL OP(called_exp)(REAL x) {
    return OP(exp)(x);
}

LARGE REAL OP(called_floor_divide)(REAL a, REAL b) {
    return OP(floor_divide)(a, b);
}

LARGE REAL OP(called_modulo)(REAL a, REAL b) {
    return OP(modulo)(a, b);
}

INLINE REAL OP(degree_seven)(REAL r, double c0, double c1, double c2, double c3, double c4,
                             double c5, double c6, double c7) {
    return ((((((c7 * r + c6) * r + c5) * r + c4) * r + c3) * r + c2) * r + c1) * r + c0;
}

/* The inverse of the normal CDF, with the coefficients of Wichura's algorithm AS 241 (1988). A draw
 * never reaches that algorithm's far tail. */
INLINE REAL OP(normal)(REAL u) {
    const REAL q = u - 0.5;
    const MASK central = OP(less_equal)(OP(abs)(q), OP(of)(0.425));
    const REAL c = 0.180625 - q * q;
    const REAL t = OP(sqrt)(-OP(log)(OP(lesser)(u, 1.0 - u))) - 1.6;
    const REAL above = OP(select)(
        central,
        q * OP(degree_seven)(c, 3.3871328727963666080, 1.3314166789178437745e2,
                             1.9715909503065514427e3, 1.3731693765509461125e4,
                             4.5921953931549871457e4, 6.7265770927008700853e4,
                             3.3430575583588128105e4, 2.5090809287301226727e3),
        OP(with_sign_of)(OP(degree_seven)(t, 1.42343711074968357734, 4.63033784615654529590,
                                          5.76949722146069140550, 3.64784832476320460504,
                                          1.27045825245236838258, 2.41780725177450611770e-1,
                                          2.27238449892691845833e-2, 7.74545014278341407640e-4),
                         q));
    const REAL below = OP(select)(
        central,
        OP(degree_seven)(c, 1, 4.2313330701600911252e1, 6.8718700749205790830e2,
                         5.3941960214247511077e3, 2.1213794301586595867e4, 3.9307895800092710610e4,
                         2.8729085735721942674e4, 5.2264952788528545610e3),
        OP(degree_seven)(t, 1, 2.05319162663775882187, 1.67638483018380384940,
                         6.89767334985100004550e-1, 1.48103976427480074590e-1,
                         1.51986665636164571966e-2, 5.47593808499534494600e-4,
                         1.05075007164441684324e-9));
    return above / below;
}

/* The least k with u <= P(X <= k). From a mean of 200, the sum starts 8 deviations below it, by
 * Stirling's series: what lies further down is under 1e-15, and u moves in steps of 2e-10. */
LARGE REAL OP(poisson)(REAL given_mean, REAL u) {
    const REAL mean = OP(lesser)(OP(greater)(given_mean, OP(of)(0)), OP(of)(1e6));
    const MASK is_large = OP(less_equal)(OP(of)(200), mean);
    REAL k = OP(of)(0);
    REAL exponent = -mean;
    if (OP(any)(is_large)) {
        const REAL first = OP(floor)(mean - 8.0 * OP(sqrt)(mean));
        const REAL stirling = first * OP(log1p)((mean - first) / first) - (mean - first) -
                              0.5 * OP(log)(6.283185307179586 * first) -
                              (1.0 / 12 - 1.0 / 360 / (first * first)) / first;
        k = OP(select)(is_large, first, k);
        exponent = OP(select)(is_large, stirling, exponent);
    }
    REAL term = OP(exp)(exponent);
    REAL sum = term;
    REAL least = k;
    const REAL end = 2.0 * mean + 100.0;
    for (;;) {
        const MASK short_of_u = OP(and)(OP(less)(sum, u), OP(less)(k, end));
        if (!OP(any)(short_of_u))
            return least;
        least += OP(count)(short_of_u);
        k += 1.0;
        term = OP(select)(short_of_u, term * (mean / k), OP(of)(0));
        sum += term;
    }
}

#include "special_functions.h"

#undef REAL
#undef MASK
#undef BITS
#undef OP
