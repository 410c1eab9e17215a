//go:build !purego

#include "textflag.h"

#define SPREAD(VALUE, Y) \
	MOVQ         VALUE, AX \
	VMOVQ        AX, X0    \
	VPBROADCASTQ X0, Y

#define XORSHIFT(BITS) \
	VPSRLQ BITS, Y0, Y1 \
	VPXOR  Y1, Y0, Y0

// AVX2 multiplies only 32 bits by 32, so a 64-bit product takes three.
#define MULTIPLY(LOW, HIGH) \
	VPSRLQ   $32, Y0, Y1  \
	VPMULUDQ LOW, Y1, Y1  \
	VPMULUDQ HIGH, Y0, Y2 \
	VPMULUDQ LOW, Y0, Y0  \
	VPADDQ   Y2, Y1, Y1   \
	VPSLLQ   $32, Y1, Y1  \
	VPADDQ   Y1, Y0, Y0

// func wordsAVX2(words, counters *uint64, n int, key Stream)
TEXT ·wordsAVX2(SB), NOSPLIT, $0-32
	MOVQ words+0(FP), DI
	MOVQ counters+8(FP), SI
	MOVQ n+16(FP), CX
	SPREAD(key+24(FP), Y3)
	SPREAD($0xbf58476d1ce4e5b9, Y4)
	SPREAD($0xbf58476d, Y5)
	SPREAD($0x94d049bb133111eb, Y6)
	SPREAD($0x94d049bb, Y7)

mix:
	VPADDQ  -32(SI)(CX*8), Y3, Y0
	XORSHIFT($30)
	MULTIPLY(Y4, Y5)
	XORSHIFT($27)
	MULTIPLY(Y6, Y7)
	XORSHIFT($31)
	VMOVDQU Y0, -32(DI)(CX*8)
	SUBQ    $4, CX
	JNE     mix
	VZEROUPPER
	RET

#define XORSHIFT512(BITS) \
	VPSRLQ BITS, Z0, Z1 \
	VPXORQ Z1, Z0, Z0

// func wordsAVX512(words, counters *uint64, n int, key Stream)
TEXT ·wordsAVX512(SB), NOSPLIT, $0-32
	MOVQ words+0(FP), DI
	MOVQ counters+8(FP), SI
	MOVQ n+16(FP), CX
	SPREAD(key+24(FP), Z3)
	SPREAD($0xbf58476d1ce4e5b9, Z4)
	SPREAD($0x94d049bb133111eb, Z6)

mix:
	VPADDQ    -64(SI)(CX*8), Z3, Z0
	XORSHIFT512($30)
	VPMULLQ   Z4, Z0, Z0
	XORSHIFT512($27)
	VPMULLQ   Z6, Z0, Z0
	XORSHIFT512($31)
	VMOVDQU64 Z0, -64(DI)(CX*8)
	SUBQ      $8, CX
	JNE       mix
	VZEROUPPER
	RET
