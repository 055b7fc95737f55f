// The switches and probes, appended to each mutated file. Declared functions are hoisted, and
// `getBuiltinModule` needs no import, so this works in a module, a script and a test sandbox.
/* exported mutengineOff, mutengineOn */

function mutengineBoard() {
  if (!mutengineBoard.state) {
    const fs = process.getBuiltinModule("fs");
    let path = process.env.MUTENGINE_BOARD;
    // A process started with a cleared environment finds the variable in an ancestor's.
    for (let pid = "self"; !path; ) {
      path = /(?:^|\0)MUTENGINE_BOARD=([^\0]*)/.exec(fs.readFileSync(`/proc/${pid}/environ`, "utf8"))?.[1];
      pid = fs.readFileSync(`/proc/${pid}/stat`, "utf8").split(")").pop().split(" ")[2];
    }
    const file = fs.openSync(path, "r+");
    const head = new Uint32Array(4);
    fs.readSync(file, head, 0, 16, 0);
    const write = (index, value) => fs.writeSync(file, Uint32Array.of(value), 0, 4, index * 4);
    mutengineBoard.state = { mutant: head[0], place: head[1], limit: head[2], fault: head[3], write, hits: new Map() };
  }
  return mutengineBoard.state;
}

// Counts a hit of this probe, and says whether the original code is to run.
function mutengineOff(probe) {
  const TOUCHED = 4;
  const OVERRUN = 5;
  const board = mutengineBoard();
  const hits = (board.hits.get(probe) ?? 0) + 1;
  board.hits.set(probe, hits);
  // Each write is a system call, so the count is written only when it has doubled.
  if ((hits & (hits - 1)) === 0) board.write(probe, hits * 2);
  if (hits > board.limit && board.limit !== 2 ** 31 - 1) {
    board.write(OVERRUN, 1);
    throw new Error("mutengine: an endless loop");
  }
  if (probe !== board.place) return true;
  if (hits === 1) board.write(TOUCHED, 1);
  if (board.fault) throw new Error("mutengine: a planted fault");
  return board.mutant === 0;
}

function mutengineOn(mutant) {
  return mutengineBoard().mutant === mutant;
}
