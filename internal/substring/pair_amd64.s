//go:build !purego

#include "textflag.h"

// TRY sets a bit of DX for each of the 32 places from AX on that has the pair.
#define TRY \
	VPCMPEQB  (SI)(AX*1), Y0, Y2; \
	VPCMPEQB  (DI)(AX*1), Y1, Y3; \
	VPAND     Y2, Y3, Y2;         \
	VPMOVMSKB Y2, DX;             \
	TESTL     DX, DX

// func indexPair(text []byte, first, last byte, gap int) int
TEXT ·indexPair(SB), NOSPLIT, $0-48
	MOVQ         text_base+0(FP), SI
	MOVQ         text_len+8(FP), BX
	MOVQ         gap+32(FP), CX
	MOVBLZX      first+24(FP), AX
	VMOVD        AX, X0
	VPBROADCASTB X0, Y0
	MOVBLZX      last+25(FP), AX
	VMOVD        AX, X1
	VPBROADCASTB X1, Y1
	LEAQ         (SI)(CX*1), DI
	SUBQ         CX, BX
	SUBQ         $32, BX              // where the last step starts
	XORL         AX, AX

step:
	TRY
	JNZ  found
	ADDQ $32, AX
	CMPQ AX, BX
	JLT  step

	// The last step overlaps the one before, so that it ends with the text.
	MOVQ BX, AX
	TRY
	JNZ  found
	VZEROUPPER
	MOVQ $-1, ret+40(FP)
	RET

found:
	BSFL DX, DX
	ADDQ DX, AX
	VZEROUPPER
	MOVQ AX, ret+40(FP)
	RET
