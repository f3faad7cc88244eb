// The two kinds of number that the polynomial is evaluated in, a vector of points at a time.

using Doubles = double __attribute__((vector_size(kVectorBytes)));
constexpr int kPoints = kVectorBytes / sizeof(double);

inline Doubles fused(Doubles a, Doubles b, Doubles c) {
#if ZEROMODE_ISA == ZEROMODE_AVX512
  return _mm512_fmadd_pd(a, b, c);
#elif ZEROMODE_ISA == ZEROMODE_AVX2
  return _mm256_fmadd_pd(a, b, c);
#else
  return Doubles{std::fma(a[0], b[0], c[0]), std::fma(a[1], b[1], c[1])};
#endif
}

struct ComplexRing {
  using Scalar = std::complex<double>;
  struct alignas(kVectorBytes) Vector {
    Doubles real, imaginary;
  };

  static Vector spread(Scalar x) { return {Doubles{} + x.real(), Doubles{} + x.imag()}; }
  static void set(Vector& v, int lane, Scalar x) {
    v.real[lane] = x.real();
    v.imaginary[lane] = x.imag();
  }
  static Scalar get(const Vector& v, int lane) { return {v.real[lane], v.imaginary[lane]}; }
  static Vector plus(const Vector& a, double b) { return {a.real + b, a.imaginary}; }
  static Vector plus(const Vector& a, const Vector& b) {
    return {a.real + b.real, a.imaginary + b.imaginary};
  }
  static Vector minus(double a, const Vector& b) { return {a - b.real, -b.imaginary}; }
  Vector times(const Vector& a, const Vector& b) const {
    return {a.real * b.real - a.imaginary * b.imaginary,
            a.real * b.imaginary + a.imaginary * b.real};
  }
  Vector reduced(const Vector& a) const { return a; }
};

// Residues are integers of either sign, held exactly. A fused multiply-add recovers what the
// product of two loses to rounding. Factors of up to 3 primes give a product below one.
struct PrimeRing {
  using Scalar = double;
  struct alignas(kVectorBytes) Vector {
    Doubles values;
  };

  static Vector spread(Scalar x) { return {Doubles{} + x}; }
  static void set(Vector& v, int lane, Scalar x) { v.values[lane] = x; }
  static Scalar get(const Vector& v, int lane) { return v.values[lane]; }
  static Vector plus(const Vector& a, double b) { return {a.values + b}; }
  static Vector plus(const Vector& a, const Vector& b) { return {a.values + b.values}; }
  static Vector minus(double a, const Vector& b) { return {a - b.values}; }
  Vector times(const Vector& a, const Vector& b) const {
    const Vector high{a.values * b.values};
    return {reduced(high).values + fused(a.values, b.values, -high.values)};
  }
  Vector reduced(const Vector& a) const {
    constexpr double kRounder = 0x1.8p52;  // adding it leaves no bits for a fraction
    const Doubles quotient = fused(a.values, Doubles{} + inverse, Doubles{} + kRounder) - kRounder;
    return {fused(quotient, Doubles{} - prime, a.values)};
  }

  double prime, inverse;
};
