//go:build !purego

// Membership of 32 bytes at once, by three shuffles. VPSHUFB gives zero for an
// index whose top bit is set, so looking a byte up in the first half of the set,
// and the byte with its top bit flipped in the second, gives its row. A third
// shuffle turns its high nibble into the bit to test.
//
// No load crosses either end of the slice: a remainder is covered by a load
// that overlaps bytes already seen, and a short slice by one from each end.
//
// Throughout, SI is the slice's start, BX its length and AX the mask of hits.

#include "go_asm.h"
#include "textflag.h"

// The bit for each high nibble, the nibble mask and the top bit.
DATA lookup<>+0(SB)/8, $0x8040201008040201
DATA lookup<>+8(SB)/8, $0x0f0f0f0f0f0f0f0f
DATA lookup<>+16(SB)/8, $0x8080808080808080
GLOBL lookup<>(SB), RODATA|NOPTR, $24

// Two shuffles that move each of eight bytes to bits 32 to 39 of a result.
DATA spread<>+0(SB)/8, $0x8080800080808080
DATA spread<>+8(SB)/8, $0x8080800180808080
DATA spread<>+16(SB)/8, $0x8080800280808080
DATA spread<>+24(SB)/8, $0x8080800380808080
DATA spread<>+32(SB)/8, $0x8080800480808080
DATA spread<>+40(SB)/8, $0x8080800580808080
DATA spread<>+48(SB)/8, $0x8080800680808080
DATA spread<>+56(SB)/8, $0x8080800780808080
GLOBL spread<>(SB), RODATA|NOPTR, $64

// LOAD_SET fills Y8 to Y12 for HITS from the set at AX.
#define LOAD_SET \
	VBROADCASTI128 (AX), Y8;             \
	VBROADCASTI128 16(AX), Y9;           \
	VPBROADCASTQ   lookup<>+0(SB), Y10;  \
	VPBROADCASTQ   lookup<>+8(SB), Y11;  \
	VPBROADCASTQ   lookup<>+16(SB), Y12

// HITS sets bit i of mask if byte i of Y0 is in the set.
#define HITS(mask) \
	VPXOR     Y12, Y0, Y1; \
	VPSRLW    $4, Y0, Y2;  \
	VPSHUFB   Y0, Y8, Y0;  \
	VPSHUFB   Y1, Y9, Y1;  \
	VPAND     Y11, Y2, Y2; \
	VPSHUFB   Y2, Y10, Y2; \
	VPOR      Y1, Y0, Y0;  \
	VPAND     Y2, Y0, Y0;  \
	VPCMPEQB  Y2, Y0, Y0;  \
	VPMOVMSKB Y0, mask

// BLOCK_HITS sets AX, and the zero flag, from the 64 bytes at SI+offset.
#define BLOCK_HITS(offset) \
	VMOVDQU (SI)(offset*1), Y0;   \
	HITS(AX);                     \
	VMOVDQU 32(SI)(offset*1), Y0; \
	HITS(DX);                     \
	SHLQ    $32, DX;              \
	ORQ     DX, AX

// JOIN_ENDS sets AX from Y0, which holds the slice's first width bytes and
// then its last width bytes.
#define JOIN_ENDS(width) \
	HITS(AX);                  \
	MOVL  AX, DX;              \
	ANDL  $((1<<width)-1), AX; \
	SHRL  $width, DX;          \
	LEAQ  -width(BX), CX;      \
	SHLXQ CX, DX, DX;          \
	ORQ   DX, AX

// SHORT_HITS sets AX, and the zero flag, from a slice of 0 to 63 bytes. One to
// three bytes are all among the first, the middle and the last.
#define SHORT_HITS \
	CMPQ        BX, $16;                   \
	JAE         from16;                    \
	CMPQ        BX, $4;                    \
	JAE         from4;                     \
	TESTQ       BX, BX;                    \
	JZ          trim;                      \
	MOVQ        BX, CX;                    \
	SHRQ        $1, CX;                    \
	VPBROADCASTB (SI), X0;                 \
	VPINSRB     $1, (SI)(CX*1), X0, X0;    \
	VPINSRB     $2, -1(SI)(BX*1), X0, X0;  \
	HITS(AX);                              \
	JMP         trim;                      \
from4:                                     \
	CMPQ        BX, $8;                    \
	JAE         from8;                     \
	VMOVD       (SI), X0;                  \
	VPINSRD     $1, -4(SI)(BX*1), X0, X0;  \
	JOIN_ENDS(4);                          \
	JMP         trim;                      \
from8:                                     \
	VMOVQ       (SI), X0;                  \
	VPINSRQ     $1, -8(SI)(BX*1), X0, X0;  \
	JOIN_ENDS(8);                          \
	JMP         trim;                      \
from16:                                    \
	CMPQ        BX, $32;                   \
	JAE         from32;                    \
	VMOVDQU     (SI), X0;                  \
	VINSERTI128 $1, -16(SI)(BX*1), Y0, Y0; \
	JOIN_ENDS(16);                         \
	JMP         trim;                      \
from32:                                    \
	VMOVDQU     (SI), Y0;                  \
	HITS(AX);                              \
	VMOVDQU     -32(SI)(BX*1), Y0;         \
	HITS(DX);                              \
	LEAQ        -32(BX), CX;               \
	SHLXQ       CX, DX, DX;                \
	ORQ         DX, AX;                    \
trim:                                      \
	BZHIQ       BX, AX, AX

// func index(s *Set, b []byte) int
TEXT ·index(SB), NOSPLIT, $0-40
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ s+0(FP), AX
	MOVQ b_base+8(FP), SI
	MOVQ b_len+16(FP), BX
	LOAD_SET
	XORL DI, DI
	CMPQ BX, $const_blockSize
	JB   short
	SUBQ $const_blockSize, BX
	LEAQ -const_blockSize(BX), R8
	JMP  checkPair

	// Two blocks a step, since a mispredicted exit costs more than a block.
pair:
	LEAQ    const_blockSize(DI), R9
	BLOCK_HITS(R9)
	MOVQ    AX, R10
	BLOCK_HITS(DI)
	CMOVQEQ R9, DI
	CMOVQEQ R10, AX
	TESTQ   AX, AX
	JNZ     found
	LEAQ    const_blockSize(R9), DI

checkPair:
	CMPQ DI, R8
	JLE  pair

	// Less than two blocks are left. BX is where the last 64 bytes start.
	CMPQ DI, BX
	JAE  final
	BLOCK_HITS(DI)
	JNZ  found

final:
	MOVQ BX, DI
	BLOCK_HITS(DI)
	JMP  last

found:
	TZCNTQ AX, AX
	ADDQ   DI, AX
	MOVQ   AX, ret+32(FP)
	VZEROUPPER
	RET

short:
	SHORT_HITS

last:
	MOVQ    $-1, CX
	TZCNTQ  AX, AX
	LEAQ    (AX)(DI*1), AX
	CMOVQCS CX, AX
	MOVQ    AX, ret+32(FP)
	VZEROUPPER
	RET

portable:
	JMP ·indexPortable(SB)

// func lastIndex(s *Set, b []byte) int
TEXT ·lastIndex(SB), NOSPLIT, $0-40
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ s+0(FP), AX
	MOVQ b_base+8(FP), SI
	MOVQ b_len+16(FP), BX
	LOAD_SET
	MOVQ BX, DI
	SUBQ $const_blockSize, DI
	JB   short

loop:
	BLOCK_HITS(DI)
	JNZ  found
	SUBQ $const_blockSize, DI
	JA   loop
	XORL DI, DI
	BLOCK_HITS(DI)
	JMP  last

found:
	BSRQ AX, AX
	ADDQ DI, AX
	MOVQ AX, ret+32(FP)
	VZEROUPPER
	RET

short:
	SHORT_HITS

last:
	MOVQ    $-1, CX
	BSRQ    AX, AX
	CMOVQEQ CX, AX
	MOVQ    AX, ret+32(FP)
	VZEROUPPER
	RET

portable:
	JMP ·lastIndexPortable(SB)

// func shortHits(s *Set, b []byte) uint64
TEXT ·shortHits(SB), NOSPLIT, $0-40
	MOVQ s+0(FP), AX
	MOVQ b_base+8(FP), SI
	MOVQ b_len+16(FP), BX
	LOAD_SET
	SHORT_HITS
	MOVQ AX, ret+32(FP)
	VZEROUPPER
	RET

// EMIT_ONE takes the lowest hit out of AX and stores its result in the given
// slot after DI. With no hit left it stores a value that will be overwritten
// or ignored.
#define EMIT_ONE(slot) \
	TZCNTQ AX, DX;  \
	BLSRQ  AX, AX;  \
	ADDL   R10, DX; \
	SHLQ   $32, DX; \
	MOVQ   DX, (slot*8)(DI)

// EMIT_EIGHT takes the low eight bits out of AX, stores eight results at DI
// and advances DI over the real ones. Y4 holds the result for the lowest bit.
#define EMIT_EIGHT \
	MOVBLZX      AX, DX;           \
	SHRQ         $8, AX;           \
	VPBROADCASTQ (R12)(DX*8), Y0;  \
	POPCNTL      DX, DX;           \
	VPSHUFB      Y7, Y0, Y1;       \
	VPSHUFB      Y6, Y0, Y0;       \
	VPADDQ       Y4, Y0, Y0;       \
	VPADDQ       Y4, Y1, Y1;       \
	VPADDQ       Y5, Y4, Y4;       \
	VMOVDQU      Y0, (DI);         \
	VMOVDQU      Y1, 32(DI);       \
	LEAQ         (DI)(DX*8), DI

// func scanBlocks(s *Set, out []uint64, b []byte, base, limit int) (read, written int)
TEXT ·scanBlocks(SB), NOSPLIT, $0-88
	MOVQ         s+0(FP), AX
	MOVQ         out_base+8(FP), DI
	MOVQ         out_len+16(FP), R9
	MOVQ         b_base+32(FP), SI
	MOVQ         b_len+40(FP), BX
	MOVQ         base+56(FP), R10                     // the position of the current block
	MOVQ         limit+64(FP), R11
	LEAQ         (-8*const_blockSize)(DI)(R9*8), R9   // the last DI with room for a block
	ANDQ         $-const_blockSize, BX
	LEAQ         ·bitPositions(SB), R12
	LOAD_SET
	VMOVDQU      spread<>+0(SB), Y6
	VMOVDQU      spread<>+32(SB), Y7
	MOVQ         $(8<<32), DX
	VMOVQ        DX, X5
	VPBROADCASTQ X5, Y5
	XORL         R8, R8                               // bytes read
	JMP          check

block:
	// The processor's own prefetching stops at the end of each page. A prefetch cannot fault.
	PREFETCHT0 4096(SI)(R8*1)
	BLOCK_HITS(R8)
	POPCNTQ AX, CX
	CMPQ    CX, R11
	JGT     dense
	EMIT_ONE(0)
	EMIT_ONE(1)
	EMIT_ONE(2)
	EMIT_ONE(3)
	LEAQ    (DI)(CX*8), DI

next:
	ADDQ $const_blockSize, R8
	ADDQ $const_blockSize, R10

check:
	CMPQ DI, R9
	JA   done
	CMPQ R8, BX
	JB   block

done:
	SUBQ out_base+8(FP), DI
	SHRQ $3, DI
	MOVQ R8, read+72(FP)
	MOVQ DI, written+80(FP)
	VZEROUPPER
	RET

dense:
	VMOVQ        R10, X4
	VPSLLQ       $32, X4, X4
	VPBROADCASTQ X4, Y4
	EMIT_EIGHT
	EMIT_EIGHT
	EMIT_EIGHT
	EMIT_EIGHT
	EMIT_EIGHT
	EMIT_EIGHT
	EMIT_EIGHT
	EMIT_EIGHT
	JMP          next
