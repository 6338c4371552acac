//go:build !purego

// Decoding, four codes to a load. Each symbol is stored whole and the output
// advances by its length. The last group is filled up with code 0, which has
// no text, so the only branch is the loop's.

#include "go_asm.h"
#include "textflag.h"

// STORE writes a symbol. So that it need only subtract the symbol's unused
// bytes, DI lags 8 bytes for each earlier slot of the group.
#define STORE(symbol, slot) \
	MOVQ   symbol, (slot*8)(DI); \
	LZCNTQ symbol, symbol;       \
	SHRL   $3, symbol;           \
	SUBQ   symbol, DI

#define STORE_GROUP \
	STORE(AX, 0);  \
	STORE(DX, 1);  \
	STORE(R12, 2); \
	STORE(R13, 3); \
	ADDQ $32, DI

// SPLIT_GROUP spreads the four codes in AX over AX, DX, R12 and R13.
#define SPLIT_GROUP \
	BEXTRQ R9, AX, DX;   \
	BEXTRQ R10, AX, R12; \
	BEXTRQ R11, AX, R13; \
	ANDL   $const_codeMask, AX

// FIELD is the operand with which BEXTR extracts a code of the group.
#define FIELD(slot) $((const_codeBits<<8)+(slot*const_codeBits))

// LAST_GROUP loads the BX codes that are left into AX, with zeros above them.
#define LAST_GROUP \
	SHRXQ  CX, (SI), AX;            \
	IMUL3Q $const_codeBits, BX, BX; \
	BZHIQ  BX, AX, AX

// FULL_GROUP decodes the codes in AX with a full table, which any code is in.
#define FULL_GROUP \
	SPLIT_GROUP;           \
	MOVQ (R8)(AX*8), AX;   \
	MOVQ (R8)(DX*8), DX;   \
	MOVQ (R8)(R12*8), R12; \
	MOVQ (R8)(R13*8), R13; \
	STORE_GROUP

// LOOK_UP replaces a code with its text if it is one of the symbols of a short
// table, whose last symbol is number R14. Any other code stands for itself; it
// loads the last symbol and discards it.
#define LOOK_UP(code) \
	LEAQ    -const_numLiterals(code), R15; \
	CMPQ    R14, R15;                      \
	CMOVQCS R14, R15;                      \
	CMOVQCC (R8)(R15*8), code

// SHORT_GROUP decodes the codes in AX with a short table.
#define SHORT_GROUP \
	SPLIT_GROUP;  \
	LOOK_UP(AX);  \
	LOOK_UP(DX);  \
	LOOK_UP(R12); \
	LOOK_UP(R13); \
	STORE_GROUP

// func expand(out, table, codes []byte, from, to int) int
TEXT ·expand(SB), NOSPLIT, $0-96
	CMPB ·useBMI(SB), $0
	JEQ  portable
	MOVQ out_base+0(FP), DI
	MOVQ table_base+24(FP), R8
	MOVQ table_len+32(FP), R14
	MOVQ codes_base+48(FP), SI
	MOVQ from+72(FP), CX
	MOVQ to+80(FP), BX
	SUBQ CX, BX                // codes left
	LEAQ (CX)(CX*2), AX
	SHRQ $1, AX
	ADDQ AX, SI
	ANDL $1, CX
	SHLL $2, CX                // the bit at which every group starts
	MOVL FIELD(1), R9
	MOVL FIELD(2), R10
	MOVL FIELD(3), R11
	CMPQ R14, $const_fullTableSize
	JNE  short

	// If damage gave code 0 a text, the last group could overrun out.
	CMPQ (R8), $0
	JNE  portable
	CMPQ BX, $4
	JBE  fullLast

fullGroup:
	SHRXQ CX, (SI), AX
	FULL_GROUP
	ADDQ  $6, SI
	SUBQ  $4, BX
	CMPQ  BX, $4
	JA    fullGroup

fullLast:
	LAST_GROUP
	FULL_GROUP
	SUBQ out_base+0(FP), DI
	MOVQ DI, ret+88(FP)
	RET

short:
	// LOOK_UP needs a symbol to load.
	SHRQ $3, R14
	SUBQ $1, R14
	JCS  portable
	CMPQ BX, $4
	JBE  shortLast

shortGroup:
	SHRXQ CX, (SI), AX
	SHORT_GROUP
	ADDQ  $6, SI
	SUBQ  $4, BX
	CMPQ  BX, $4
	JA    shortGroup

shortLast:
	LAST_GROUP
	SHORT_GROUP
	SUBQ out_base+0(FP), DI
	MOVQ DI, ret+88(FP)
	RET

portable:
	JMP ·expandPortable(SB)
