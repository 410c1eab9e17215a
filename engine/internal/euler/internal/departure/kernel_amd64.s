//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// FIND is row.find. It compares the 16 bits in U, which also fill Y0, with all
// the limits of the row at LINE at once, and leaves the count in COUNT.
// Doubling the mask drops the bit that belongs to the row's base.
#define FIND(LINE, U, COUNT, SPARE) \
	VPCMPGTW  (LINE), Y0, Y1         \
	VPCMPGTW  32(LINE), Y0, Y2       \
	VPACKSSWB Y2, Y1, Y1             \
	VPMOVMSKB Y1, COUNT              \
	ADDL      COUNT, COUNT           \
	POPCNTL   COUNT, COUNT           \
	LEAL      -1(COUNT), SPARE       \
	CMPL      SPARE, $(const_rowLimits-1) \
	JAE       stop                   \
	CMPW      U, (LINE)(COUNT*2)     \
	JEQ       stop                   \
	MOVWQSX   row_base(LINE), SPARE  \
	ADDQ      SPARE, COUNT

// func lookUpAVX2(rows []narrowSlot, r *run)
TEXT ·lookUpAVX2(SB), NOSPLIT, $0-32
	MOVQ r+24(FP), AX
	MOVQ rows_base+0(FP), R8
	MOVQ rows_len+8(FP), R9
	DECQ R9
	MOVQ run_present(AX), SI
	MOVQ run_left(AX), DI
	MOVQ run_stayed(AX), R10
	MOVQ run_words(AX), R11
	MOVQ run_slot(AX), BX
	LEAQ (R11)(BX*2), R11
	MOVQ run_total(AX), R12

	// CX counts up to zero, from the ends of the slices.
	MOVQ (run_present+8)(AX), BX
	LEAQ (SI)(BX*8), SI
	LEAQ (DI)(BX*8), DI
	LEAQ (R10)(BX*8), R10
	LEAQ (R11)(BX*8), R11
	MOVQ run_next(AX), CX
	SUBQ BX, CX
	JGE  stop

	PCALIGN $64
draw:
	MOVQ    (SI)(CX*8), R13
	MOVQ    R13, BX
	CMPQ    BX, R9
	CMOVQHI R9, BX
	MOVQ    (R8)(BX*8), BX
	TESTQ   BX, BX
	JEQ     stop
	VPBROADCASTW (R11)(CX*8), Y0
	MOVWLZX (R11)(CX*8), R14
	FIND(BX, R14, DX, AX)
	MOVQ    DX, (DI)(CX*8)
	ADDQ    DX, R12
	SUBQ    DX, R13
	ADDQ    R13, (R10)(CX*8)
	INCQ    CX
	JNE     draw

stop:
	MOVQ r+24(FP), AX
	ADDQ (run_present+8)(AX), CX
	MOVQ CX, run_next(AX)
	MOVQ R12, run_total(AX)
	VZEROUPPER
	RET

// func lookUpWideAVX2(rows *blockRows, r *run)
TEXT ·lookUpWideAVX2(SB), NOSPLIT, $0-16
	MOVQ rows+0(FP), R8
	MOVQ r+8(FP), R9
	MOVQ run_next(R9), CX
	MOVQ run_total(R9), R12
	MOVQ blockRows_shift(R8), R10
	MOVQ $0xbf58476d1ce4e5b9, R11
	JMP  more

	PCALIGN $64
draw:
	MOVQ run_present(R9), AX
	MOVQ (AX)(CX*8), R13
	CMPQ R13, blockRows_least(R8)
	JLT  stop
	CMPQ R13, blockRows_most(R8)
	JGT  stop

	// SI is the row of the whole blocks, and DI that of the rest.
	SHRXQ   R10, R13, BX
	MOVQ    blockRows_blocks(R8), SI
	MOVQ    (SI)(BX*8), SI
	TESTQ   SI, SI
	JEQ     stop
	BZHIQ   R10, R13, BX
	CMPQ    BX, (blockRows_rest+8)(R8)
	JAE     stop
	MOVQ    blockRows_rest(R8), DI
	MOVQ    (DI)(BX*8), DI
	TESTQ   DI, DI
	JEQ     stop

	// R14 is the slot's further word: variate's mixing function.
	MOVQ  run_words(R9), AX
	MOVQ  (AX)(CX*8), R14
	ADDQ  blockRows_salt(R8), R14
	MOVQ  R14, AX
	SHRQ  $30, AX
	XORQ  AX, R14
	IMULQ R11, R14
	MOVQ  R14, AX
	SHRQ  $27, AX
	XORQ  AX, R14
	MOVQ  $0x94d049bb133111eb, AX
	IMULQ AX, R14
	MOVQ  R14, AX
	SHRQ  $31, AX
	XORQ  AX, R14

	VMOVD        R14, X0
	VPBROADCASTW X0, Y0
	FIND(DI, R14, DX, AX)

	// wideRow.find, over the window of limits that starts at the guide's entry.
	SHRQ         $32, R14
	JEQ          stop
	MOVL         R14, AX
	SHRL         $(32-const_guideBits), AX
	MOVWLZX      wideRow_guide(SI)(AX*2), R15
	XORL         $0x80000000, R14
	VMOVD        R14, X0
	VPBROADCASTD X0, Y0
	MOVQ         wideRow_limits(SI), DI
	VPCMPGTD     (DI)(R15*4), Y0, Y1
	VPCMPGTD     32(DI)(R15*4), Y0, Y2
	VPACKSSDW    Y2, Y1, Y1
	VPMOVMSKB    Y1, AX
	POPCNTL      AX, AX
	SHRL         $1, AX
	CMPL         AX, $const_wideWindow
	JEQ          stop
	ADDQ         AX, R15
	CMPL         R14, (DI)(R15*4)
	JEQ          stop
	ADDQ         wideRow_base(SI), R15

	// If the law is flipped, take that count from the whole blocks.
	XORQ blockRows_flip(R8), R15
	LEAQ 1(R13), AX
	SUBQ BX, AX
	ANDQ blockRows_flip(R8), AX
	ADDQ AX, R15
	ADDQ R15, DX

	MOVQ run_left(R9), AX
	MOVQ DX, (AX)(CX*8)
	ADDQ DX, R12
	SUBQ DX, R13
	MOVQ run_stayed(R9), AX
	ADDQ R13, (AX)(CX*8)
	INCQ CX

more:
	CMPQ CX, (run_present+8)(R9)
	JLT  draw

stop:
	MOVQ CX, run_next(R9)
	MOVQ R12, run_total(R9)
	VZEROUPPER
	RET
