// What the NEON kernels share. They work on four registers at a time, which hold
// 16 float32. Go's assembler has no vector sum or product of floats, so they add by
// a fused step with ONES and multiply by one onto zero, which round the same.

#define ONES V31
#define SET_ONES FMOVS $1.0, F31; VDUP V31.S[0], V31.S4

#define ZERO(a) VEOR a.B16, a.B16, a.B16
#define CLEAR(a, b, c, d) ZERO(a); ZERO(b); ZERO(c); ZERO(d)

// LOAD and STORE advance their pointer, and PEEK does not.
#define LOAD(from, a, b, c, d) VLD1.P 64(from), [a.S4, b.S4, c.S4, d.S4]
#define PEEK(from, a, b, c, d) VLD1 (from), [a.S4, b.S4, c.S4, d.S4]
#define STORE(to, a, b, c, d) VST1.P [a.S4, b.S4, c.S4, d.S4], 64(to)

// AXPY adds w times the first four registers to the last four.
#define AXPY(w, p, q, r, s, a, b, c, d) \
	VFMLA w.S4, p.S4, a.S4; \
	VFMLA w.S4, q.S4, b.S4; \
	VFMLA w.S4, r.S4, c.S4; \
	VFMLA w.S4, s.S4, d.S4

// PRODUCTS adds the products of two sets of four registers to V0 to V3.
#define PRODUCTS(p, q, r, s, a, b, c, d) \
	VFMLA p.S4, a.S4, V0.S4; \
	VFMLA q.S4, b.S4, V1.S4; \
	VFMLA r.S4, c.S4, V2.S4; \
	VFMLA s.S4, d.S4, V3.S4

// TOTAL adds up V0 to V3 in F0.
#define TOTAL \
	VFMLA ONES.S4, V1.S4, V0.S4;      \
	VFMLA ONES.S4, V3.S4, V2.S4;      \
	VFMLA ONES.S4, V2.S4, V0.S4;      \
	VEXT  $8, V0.B16, V0.B16, V1.B16; \
	VFMLA ONES.S4, V1.S4, V0.S4;      \
	VDUP  V0.S[1], V1.S4;             \
	FADDS F1, F0
