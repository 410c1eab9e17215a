//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// FIND is row.find. It compares the 16 bits in U, which also fill Y0, with all
// the limits of the row at LINE at once, and leaves the count in COUNT.
// Bit 0 of the mask belongs to the base. Without it, the mask is zero below the
// first limit and negative above the last.
#define FIND(LINE, U, COUNT) \
	VPCMPGTW  (LINE), Y0, Y1               \
	VPCMPGTW  32(LINE), Y0, Y2             \
	VPACKSSWB Y2, Y1, Y1                   \
	VPMOVMSKB Y1, COUNT                    \
	ANDL      $-2, COUNT                   \
	JLE       stop                         \
	POPCNTL   COUNT, COUNT                 \
	CMPW      U, row_limits(LINE)(COUNT*2) \
	JEQ       stop                         \
	ADDW      row_base(LINE), COUNT

// LOAD_RUN loads the run at AX, whose words are at R11. The slices' registers point
// at their ends, and CX counts up to zero.
#define LOAD_RUN \
	MOVQ run_present(AX), SI      \
	MOVQ run_left(AX), DI         \
	MOVQ run_stayed(AX), R10      \
	MOVQ run_total(AX), R12       \
	MOVQ (run_present+8)(AX), BX  \
	LEAQ (SI)(BX*8), SI           \
	LEAQ (DI)(BX*8), DI           \
	LEAQ (R10)(BX*8), R10         \
	LEAQ (R11)(BX*8), R11         \
	MOVQ run_next(AX), CX         \
	SUBQ BX, CX                   \
	JGE  stop

// RECORD is run.record for DX out of R13, and goes on to the next draw.
#define RECORD \
	MOVQ DX, (DI)(CX*8)   \
	ADDQ DX, R12          \
	SUBQ DX, R13          \
	ADDQ R13, (R10)(CX*8) \
	INCQ CX               \
	JNE  draw

#define SAVE_RUN(RUN) \
	MOVQ RUN, AX                 \
	ADDQ (run_present+8)(AX), CX \
	MOVQ CX, run_next(AX)        \
	MOVQ R12, run_total(AX)      \
	VZEROUPPER                   \
	RET

// func prefetch(rows []narrowSlot)
TEXT ·prefetch(SB), NOSPLIT, $0-24
	MOVQ rows_base+0(FP), SI
	MOVQ rows_len+8(FP), CX
	MOVQ SI, BX
	JMP  more

fetch:
	// Prefetching nil would cost a walk of the page tables.
	MOVQ       (SI)(CX*8), AX
	TESTQ      AX, AX
	CMOVQEQ    BX, AX
	PREFETCHT0 (AX)

more:
	DECQ CX
	JGE  fetch
	RET

// func lookUpAVX2(rows []narrowSlot, r *run)
TEXT ·lookUpAVX2(SB), NOSPLIT, $0-32
	MOVQ rows_base+0(FP), R8
	MOVQ rows_len+8(FP), R9
	DECQ R9
	MOVQ r+24(FP), AX
	MOVQ run_words(AX), R11
	MOVQ run_slot(AX), BX
	LEAQ (R11)(BX*2), R11
	LOAD_RUN

	PCALIGN $64
draw:
	MOVQ (SI)(CX*8), R13
	CMPQ R13, R9
	JHI  beyond
	MOVQ (R8)(R13*8), BX

found:
	TESTQ        BX, BX
	JEQ          stop
	VPBROADCASTW (R11)(CX*8), Y0
	MOVWLZX      (R11)(CX*8), R14
	FIND(BX, R14, DX)
	RECORD

stop:
	SAVE_RUN(r+24(FP))

beyond:
	MOVQ (R8)(R9*8), BX
	JMP  found

// func lookUpWideAVX2(rows *wideRows, r *run)
TEXT ·lookUpWideAVX2(SB), NOSPLIT, $0-16
	MOVQ rows+0(FP), R8
	MOVQ wideRows_shift(R8), R9
	MOVQ r+8(FP), AX
	MOVQ run_further(AX), R11
	LOAD_RUN

	PCALIGN $64
draw:
	MOVQ (SI)(CX*8), R13
	CMPQ R13, wideRows_above(R8)
	JLE  stop
	CMPQ R13, wideRows_most(R8)
	JGT  stop

	// The rest, in DX.
	MOVQ         wideRows_mask(R8), AX
	ANDQ         R13, AX
	MOVQ         wideRows_rest(R8), BX
	MOVQ         (BX)(AX*8), BX
	TESTQ        BX, BX
	JEQ          stop
	VPBROADCASTW (R11)(CX*8), Y0
	MOVWLZX      (R11)(CX*8), R14
	FIND(BX, R14, DX)

	// The whole blocks: find the group of limits, then the place in it, in bytes.
	SHRXQ        R9, R13, AX
	MOVQ         wideRows_blocks(R8), BX
	MOVQ         (BX)(AX*8), BX
	TESTQ        BX, BX
	JEQ          stop
	VPBROADCASTW 6(R11)(CX*8), Y0
	MOVWLZX      6(R11)(CX*8), R14
	VPCMPGTW     wideRow_coarse(BX), Y0, Y1
	VPCMPGTW     (wideRow_coarse+32)(BX), Y0, Y2
	VPACKSSWB    Y2, Y1, Y1
	VPMOVMSKB    Y1, AX
	POPCNTL      AX, AX
	SHLL         $5, AX
	VPCMPGTW     wideRow_limits(BX)(AX*1), Y0, Y1
	VPMOVMSKB    Y1, R15
	POPCNTL      R15, R15
	ADDL         R15, AX
	CMPW         R14, wideRow_limits(BX)(AX*1)
	JEQ          stop
	SHRL         $1, AX
	ADDQ         wideRow_base(BX), DX
	ADDQ         AX, DX
	RECORD

stop:
	SAVE_RUN(r+8(FP))
