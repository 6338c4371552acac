//go:build !purego

// Searches in 128 parentheses at once, without a branch. Shuffles look up, for each
// nibble, how the excess changes and how low it gets. A prefix sum gives the excess
// before each byte, and so the first byte in which it gets low enough. A table does the rest.

#include "go_asm.h"
#include "textflag.h"

// The change in excess over each nibble.
DATA changes<>+0(SB)/8, $0x020000fe00fefefc
DATA changes<>+8(SB)/8, $0x04020200020000fe
GLOBL changes<>(SB), RODATA|NOPTR, $16

// The lowest excess within each nibble.
DATA lows<>+0(SB)/8, $0x00ff00fe00fefefc
DATA lows<>+8(SB)/8, $0x00ff00fe00fffffd
GLOBL lows<>(SB), RODATA|NOPTR, $16

// The low nibble of each byte.
DATA nibbles<>+0(SB)/8, $0x0f0f0f0f0f0f0f0f
DATA nibbles<>+8(SB)/8, $0x0f0f0f0f0f0f0f0f
GLOBL nibbles<>(SB), RODATA|NOPTR, $16

// The shuffle that reverses the bytes.
DATA backward<>+0(SB)/8, $0x08090a0b0c0d0e0f
DATA backward<>+8(SB)/8, $0x0001020304050607
GLOBL backward<>(SB), RODATA|NOPTR, $16

// Each nibble reversed and inverted.
DATA mirrors<>+0(SB)/8, $0x0109050d030b070f
DATA mirrors<>+8(SB)/8, $0x0008040c020a060e
GLOBL mirrors<>(SB), RODATA|NOPTR, $16

// FALL searches the parentheses whose low and high nibbles are in X0 and X1. It
// takes the number to skip in CX and the drop in DX, and leaves its result in AX.
// The skipped ones are made to close, and the drop is so much greater. It uses 32 bytes of stack.
#define FALL \
	MOVL         $-1, AX;              \
	BZHIL        CX, AX, AX;           \
	ADDL         CX, DX;               \
	VMOVD        AX, X2;               \
	VPANDN       X0, X2, X0;           \
	SHRL         $4, AX;               \
	VMOVD        AX, X2;               \
	VPANDN       X1, X2, X1;           \
	VPSHUFB      X0, X8, X2;           \
	VPSHUFB      X1, X8, X4;           \
	VPSHUFB      X0, X9, X3;           \
	VPSHUFB      X1, X9, X5;           \
	VPSLLW       $4, X1, X1;           \
	VPOR         X1, X0, X0;           \
	VMOVDQU      X0, 0(SP);            \ // the bytes
	VPADDB       X2, X5, X5;           \
	VPMINSB      X5, X3, X3;           \ // the lowest excess within each
	VPADDB       X2, X4, X2;           \ // the change over each
	VPSLLDQ      $1, X2, X2;           \
	VPSLLDQ      $1, X2, X4;           \
	VPADDB       X4, X2, X2;           \
	VPSLLDQ      $2, X2, X4;           \
	VPADDB       X4, X2, X2;           \
	VPSLLDQ      $4, X2, X4;           \
	VPADDB       X4, X2, X2;           \
	VPSLLDQ      $8, X2, X4;           \
	VPADDB       X4, X2, X2;           \ // the excess before each
	DECL         DX;                   \
	VMOVD        DX, X4;               \
	VPBROADCASTB X4, X4;               \
	VPADDSB      X4, X2, X2;           \ // how far above the goal that is, less 1
	VMOVDQU      X2, 16(SP);           \
	VPADDSB      X3, X2, X2;           \
	VPMOVMSKB    X2, BX;               \
	TZCNTL       BX, CX;               \
	ANDL         $15, CX;              \
	LEAQ         0(SP), SI;            \
	MOVBLZX      0(SI)(CX*1), AX;       \
	MOVBLZX      16(SI)(CX*1), DX;     \
	ANDL         $7, DX;               \
	LEAQ         ·bitsToFall(SB), SI;  \
	LEAQ         (SI)(AX*8), SI;       \
	MOVBLZX      0(SI)(DX*1), AX;       \
	LEAQ         (AX)(CX*8), AX;       \
	TESTL        BX, BX;               \
	CMOVQEQ      BX, AX

#define LOAD_TABLES \
	VMOVDQU mirrors<>(SB), X6; \
	VMOVDQU nibbles<>(SB), X7; \
	VMOVDQU changes<>(SB), X8; \
	VMOVDQU lows<>(SB), X9

// FORWARD fills X0 and X1 for FALL from the window at SI.
#define FORWARD \
	VMOVDQU (SI), X0;   \
	VPSRLW  $4, X0, X1; \
	VPAND   X7, X0, X0; \
	VPAND   X7, X1, X1

// BACKWARD is FORWARD for the mirror image of the window.
#define BACKWARD \
	VMOVDQU (SI), X1;               \
	VPSHUFB backward<>(SB), X1, X1; \
	VPSRLW  $4, X1, X0;             \
	VPAND   X7, X0, X0;             \
	VPAND   X7, X1, X1;             \
	VPSHUFB X0, X6, X0;             \
	VPSHUFB X1, X6, X1

// SELECT is selectIn for the window at SI, with skip in CX and k in DX. It leaves its result in AX.
#define SELECT \
	MOVQ    (SI), AX;   \
	SHRXQ   CX, AX, AX; \
	POPCNTQ AX, BX;     \
	NEGQ    BX;         \
	ADDQ    DX, BX;     \
	CMOVQGE BX, DX;     \ // it is in the second word
	CMOVQGE 8(SI), AX;  \
	MOVL    $64, BX;    \
	CMOVQGE BX, CX;     \
	MOVL    $1, BX;     \
	SHLXQ   DX, BX, BX; \
	PDEPQ   AX, BX, AX; \
	TZCNTQ  AX, AX;     \ // 64 only if the second word has too few
	ADDQ    CX, AX

// func fallAfter(w *window, skip, drop int) int
TEXT ·fallAfter(SB), NOSPLIT, $32-32
	MOVQ w+0(FP), SI
	MOVQ skip+8(FP), CX
	MOVQ drop+16(FP), DX
	LOAD_TABLES
	FORWARD
	FALL
	MOVQ AX, ret+24(FP)
	RET

// func fallBefore(w *window, skip, drop int) int
TEXT ·fallBefore(SB), NOSPLIT, $32-32
	MOVQ w+0(FP), SI
	MOVQ skip+8(FP), CX
	MOVQ drop+16(FP), DX
	LOAD_TABLES
	BACKWARD
	FALL
	MOVQ AX, ret+24(FP)
	RET

// func selectIn(w *window, skip, k int) int
TEXT ·selectIn(SB), NOSPLIT, $0-32
	MOVQ w+0(FP), SI
	MOVQ skip+8(FP), CX
	MOVQ k+16(FP), DX
	SELECT
	MOVQ AX, ret+24(FP)
	RET

// func atMost(entries *group, target int) uint16
TEXT ·atMost(SB), NOSPLIT, $0-18
	MOVQ         entries+0(FP), SI
	MOVQ         target+8(FP), AX
	VMOVD        AX, X0
	VPBROADCASTW X0, X0
	VPMAXUW      (SI), X0, X1
	VPMAXUW      16(SI), X0, X2
	VPCMPEQW     X0, X1, X1
	VPCMPEQW     X0, X2, X2
	VPACKSSWB    X2, X1, X1
	VPMOVMSKB    X1, AX
	MOVW         AX, ret+16(FP)
	RET

// In the loops over many nodes, DI counts them, R8 is out, R9 the nodes, R10 the depths or the
// samples, R11 the parentheses and R12 the last byte of those at which a window fits. A node
// whose window does not fit is left unanswered, so nothing is read out of bounds whatever the input.

// func nearDepths(out, nodes []int32, words, samples []byte)
TEXT ·nearDepths(SB), NOSPLIT, $0-96
	MOVQ words_base+48(FP), R11
	MOVQ words_len+56(FP), R12
	MOVQ samples_base+72(FP), R10
	MOVQ out_base+0(FP), R8
	MOVQ nodes_base+24(FP), R9
	SUBQ $const_windowSize, R12
	XORL DI, DI
	JMP  check

node:
	MOVL    (R9)(DI*4), DX
	MOVL    DX, BX
	SHRL    $5, BX
	ADDL    BX, BX
	CMPQ    BX, samples_len+80(FP)
	JAE     unanswered
	MOVWLZX (R10)(BX*1), AX
	SHLQ    $5, BX
	SUBQ    AX, BX                 // where the sampled node opens
	MOVL    BX, CX
	ANDL    $7, CX
	SHRQ    $3, BX
	CMPQ    BX, R12
	JA      unanswered
	LEAQ    (R11)(BX*1), SI
	SHLQ    $3, BX
	LEAQ    (DX)(DX*1), R13
	SUBQ    BX, R13
	ANDL    $31, DX
	SELECT
	SUBQ    AX, R13
	CMPQ    AX, $const_windowBits
	JB      store

unanswered:
	MOVL $-1, R13

store:
	MOVL R13, (R8)(DI*4)
	INCQ DI

check:
	CMPQ DI, out_len+8(FP)
	JB   node
	RET

// func nearEnds(out, nodes, depths []int32, words []byte)
TEXT ·nearEnds(SB), NOSPLIT, $32-96
	MOVQ depths_base+48(FP), R10
	MOVQ words_base+72(FP), R11
	MOVQ words_len+80(FP), R12
	MOVQ out_base+0(FP), R8
	MOVQ nodes_base+24(FP), R9
	SUBQ $const_windowSize, R12
	XORL DI, DI
	LOAD_TABLES
	JMP  check

node:
	MOVL    (R9)(DI*4), CX
	MOVL    (R10)(DI*4), R13
	LEAQ    1(CX)(CX*1), CX
	SUBQ    R13, CX          // just inside the node
	MOVQ    CX, SI
	SHRQ    $3, SI
	MOVL    $-1, AX
	CMPQ    SI, R12
	JA      store
	LEAQ    (R13)(SI*8), R13
	ADDQ    R11, SI
	ANDL    $7, CX
	MOVL    $1, DX
	FORWARD
	FALL
	CMPQ    BX, $1
	SBBQ    BX, BX           // -1 if there was no fall
	ADDQ    R13, AX
	SHRQ    $1, AX
	ORL     BX, AX

store:
	MOVL AX, (R8)(DI*4)
	INCQ DI

check:
	CMPQ DI, out_len+8(FP)
	JB   node
	RET

// func nearParents(out, nodes, depths []int32, words []byte)
TEXT ·nearParents(SB), NOSPLIT, $32-96
	MOVQ depths_base+48(FP), R10
	MOVQ words_base+72(FP), R11
	MOVQ words_len+80(FP), R12
	MOVQ out_base+0(FP), R8
	MOVQ nodes_base+24(FP), R9
	SUBQ $const_windowSize, R12
	XORL DI, DI
	LOAD_TABLES
	JMP  check

node:
	MOVL (R9)(DI*4), CX
	MOVL (R10)(DI*4), R13
	ADDQ CX, CX
	SUBQ R13, CX             // where the node opens
	LEAQ -121(CX), SI
	SHRQ $3, SI
	MOVL $-1, AX
	CMPQ SI, R12
	JA   store
	LEAQ 127(R13)(SI*8), R13 // the end of the window, plus the parent's depth
	ADDQ R11, SI
	NEGL CX
	ANDL $7, CX
	MOVL $1, DX
	BACKWARD
	FALL
	CMPQ BX, $1
	SBBQ BX, BX              // -1 if there was no fall
	SUBQ AX, R13
	SHRQ $1, R13
	MOVL R13, AX
	ORL  BX, AX

store:
	MOVL AX, (R8)(DI*4)
	INCQ DI

check:
	CMPQ DI, out_len+8(FP)
	JB   node
	RET
