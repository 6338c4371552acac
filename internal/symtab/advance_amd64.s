//go:build !purego

// The inner loop of parsing: matcher.longest for each lane in turn. The
// compiler's version spills its probes, and takes nearly twice the instructions.

#include "go_asm.h"
#include "textflag.h"

// PROBE is matcher.probe, with the word in BX, the product in CX and the best
// token in DX. It extracts the slot already doubled, as a byte offset.
#define PROBE(n) \
	RORXQ   $(8*n-const_slotBits-1), CX, R10;  \
	ANDL    $(2*const_slotMask), R10;          \
	MOVWLZX matcher_slots(AX)(R10*1), R10;     \
	ANDNL   R10, R14, R11;                     \
	MOVL    $(8*n), R12;                       \
	BZHIQ   R12, BX, R12;                      \
	CMPQ    R12, matcher_symbols(AX)(R11*8);   \
	CMOVLEQ R10, DX

// STEP takes one token from the given lane of the array at R8.
#define STEP(i) \
	MOVQ    (i*lane__size+lane_pos)(R8), R9;    \
	MOVQ    (SI)(R9*1), BX;                     \
	MOVQ    $const_hashFactor, CX;              \
	IMULQ   BX, CX;                             \
	MOVBLZX BX, DX;                             \
	PROBE(2);                                   \
	PROBE(3);                                   \
	PROBE(4);                                   \
	PROBE(5);                                   \
	PROBE(6);                                   \
	PROBE(7);                                   \
	PROBE(8);                                   \
	MOVQ    (i*lane__size+lane_start)(R8), R10; \
	MOVW    DX, (DI)(R10*2);                    \
	SHRL    $const_codeBits, DX;                \
	LEAQ    1(R9)(DX*1), R9;                    \
	MOVQ    R9, (i*lane__size+lane_pos)(R8)

// func advanceBMI(m *matcher, lanes *[numLanes]lane, tokens []token, text []byte, steps int)
TEXT ·advanceBMI(SB), NOSPLIT, $0-72
	MOVQ m+0(FP), AX
	MOVQ lanes+8(FP), R8
	MOVQ tokens_base+16(FP), DI
	MOVQ text_base+40(FP), SI
	MOVQ steps+64(FP), R13
	MOVQ $~const_codeMask, R14

loop:
	STEP(0)
	STEP(1)
	STEP(2)
	STEP(3)
	ADDQ $2, DI
	DECQ R13
	JNZ  loop
	RET
