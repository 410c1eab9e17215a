//go:build !purego

#include "textflag.h"

// func addAVX2(to, from *int64, n int) int64
TEXT ·addAVX2(SB), NOSPLIT, $0-32
	MOVQ  to+0(FP), DI
	MOVQ  from+8(FP), SI
	MOVQ  n+16(FP), CX
	XORL  BX, BX
	VPXOR Y1, Y1, Y1

add:
	VMOVDQU (SI)(BX*8), Y0
	VPADDQ  Y0, Y1, Y1
	VPADDQ  (DI)(BX*8), Y0, Y0
	VMOVDQU Y0, (DI)(BX*8)
	ADDQ    $4, BX
	CMPQ    BX, CX
	JNE     add

	VEXTRACTI128 $1, Y1, X0
	VPADDQ       X0, X1, X1
	VPSHUFD      $0x0e, X1, X0
	VPADDQ       X0, X1, X1
	VMOVQ        X1, AX
	MOVQ         AX, ret+24(FP)
	VZEROUPPER
	RET
