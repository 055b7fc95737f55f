package runtime

// The switches and probes of one package. The first line becomes that package's own. Imports
// are renamed, since a package may declare `os` or `strings` itself.

import (
	mutengineOs "os"
	mutengineStrings "strings"
	mutengineAtomic "sync/atomic"
	mutengineSyscall "syscall"
	mutengineUnsafe "unsafe"
)

const (
	mutengineMutant = iota
	mutenginePlace
	mutengineHitLimit
	mutengineFault
	mutengineTouched
	mutengineOverrun
)

// Go initialises this before any variable whose initialiser holds a switch.
var mutengineBoard = mutengineMap()

// A process started with a cleared environment finds the variable in an ancestor's.
func mutenginePath() string {
	const name = "MUTENGINE_BOARD="
	for process := "self"; ; {
		variables, _ := mutengineOs.ReadFile("/proc/" + process + "/environ")
		for _, one := range mutengineStrings.Split(string(variables), "\x00") {
			if mutengineStrings.HasPrefix(one, name) {
				return mutengineStrings.TrimPrefix(one, name)
			}
		}
		stat, err := mutengineOs.ReadFile("/proc/" + process + "/stat")
		if err != nil {
			return ""
		}
		text := string(stat)
		process = mutengineStrings.Fields(text[mutengineStrings.LastIndex(text, ")"):])[2]
	}
}

func mutengineMap() *[1 << 26]uint32 {
	file, err := mutengineOs.OpenFile(mutenginePath(), mutengineOs.O_RDWR, 0)
	if err != nil {
		return nil
	}
	defer file.Close()
	size, _ := file.Seek(0, 2)
	access := mutengineSyscall.PROT_READ | mutengineSyscall.PROT_WRITE
	bytes, err := mutengineSyscall.Mmap(int(file.Fd()), 0, int(size), access, mutengineSyscall.MAP_SHARED)
	if err != nil {
		return nil
	}
	return (*[1 << 26]uint32)(mutengineUnsafe.Pointer(&bytes[0]))
}

// mutengineOff counts a hit of this probe, and says whether the original code is to run.
//
//go:noinline
func mutengineOff(probe uint32) bool {
	board := mutengineBoard
	if board == nil {
		return true
	}
	limit := board[mutengineHitLimit]
	if mutengineAtomic.AddUint32(&board[probe], 1) > limit && limit != 1<<31-1 {
		board[mutengineOverrun] = 1
		mutengineSyscall.Exit(98)
	}
	if probe != board[mutenginePlace] {
		return true
	}
	board[mutengineTouched] = 1
	if board[mutengineFault] != 0 {
		mutengineSyscall.Exit(97)
	}
	return board[mutengineMutant] == 0
}

//go:noinline
func mutengineOn(mutant uint32) bool {
	return mutengineBoard != nil && mutengineBoard[mutengineMutant] == mutant
}

func mutengineNever() {
	mutengineSyscall.Exit(96)
}
