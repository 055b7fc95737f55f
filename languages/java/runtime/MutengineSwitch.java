// This line becomes the declaration of the package that holds the switches.

import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.nio.channels.FileChannel;

/** The switches and probes of one package. It must compile at any project's source level. */
final class MutengineSwitch {
    private static final int TOUCHED = 4;
    private static final int OVERRUN = 5;
    private static final int BUSY = 1024;
    private static final String VARIABLE = "MUTENGINE_BOARD";

    private static final IntBuffer BOARD = map();
    private static final int[] PREPAID = new int[BOARD == null ? 0 : BOARD.capacity()];
    // Read once, so that a thread left over from one mutant never sees the next.
    private static final int MUTANT = read(0);
    private static final int PLACE = read(1);
    private static final int HIT_LIMIT = read(2);
    private static final boolean FAULT = read(3) != 0;

    private MutengineSwitch() {}

    /** Counts a hit of this probe, and says whether the original code is to run. */
    static boolean off(int probe) {
        return BOARD == null || PREPAID[probe]-- > 0 || count(probe);
    }

    /** The board is slow to reach, so a busy probe counts many hits ahead. */
    private static boolean count(int probe) {
        int hits = BOARD.get(probe);
        int step = hits < BUSY || probe == PLACE ? 1 : BUSY;
        PREPAID[probe] = step - 1;
        if (hits <= HIT_LIMIT - step) {
            BOARD.put(probe, hits + step);
        } else if (HIT_LIMIT != Integer.MAX_VALUE) {
            BOARD.put(OVERRUN, 1);
            throw new AssertionError("mutengine: an endless loop");
        }
        if (probe != PLACE) {
            return true;
        }
        BOARD.put(TOUCHED, 1);
        if (FAULT) {
            throw new LinkageError("mutengine: a planted fault");
        }
        return MUTANT == 0;
    }

    static boolean on(int mutant) {
        return mutant == MUTANT;
    }

    private static int read(int index) {
        return BOARD == null ? 0 : BOARD.get(index);
    }

    private static IntBuffer map() {
        // Mapping fails on a thread that has been interrupted.
        boolean interrupted = Thread.interrupted();
        try (RandomAccessFile file = new RandomAccessFile(path(), "rw")) {
            return file.getChannel()
                    .map(FileChannel.MapMode.READ_WRITE, 0, file.length())
                    .order(ByteOrder.nativeOrder())
                    .asIntBuffer();
        } catch (IOException noBoard) {
            return null;
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** A process started with a cleared environment finds the variable in an ancestor's. */
    private static String path() throws IOException {
        String process = "self";
        String path = System.getenv(VARIABLE);
        while (path == null) {
            for (String one : text("/proc/" + process + "/environ").split("\0")) {
                if (one.startsWith(VARIABLE + "=")) {
                    path = one.substring(VARIABLE.length() + 1);
                }
            }
            String stat = text("/proc/" + process + "/stat");
            process = stat.substring(stat.lastIndexOf(')')).split(" ")[2];
        }
        return path;
    }

    private static String text(String path) throws IOException {
        try (InputStream input = new FileInputStream(path)) {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            byte[] buffer = new byte[4096];
            for (int count; (count = input.read(buffer)) > 0; ) {
                bytes.write(buffer, 0, count);
            }
            return bytes.toString("UTF-8");
        }
    }
}
