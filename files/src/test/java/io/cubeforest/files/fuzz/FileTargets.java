package io.cubeforest.files.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.EventFiles;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.ReadListener;
import io.cubeforest.files.ReadOptions;
import io.cubeforest.files.propose.FileSample;
import io.cubeforest.files.propose.Proposal;
import io.cubeforest.formats.avro.AvroData;
import io.cubeforest.formats.event.Events;
import io.cubeforest.formats.event.Fields;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;

/** The readers of files, from the detection of their format to events or a proposed cube. */
final class FileTargets {
    private static final String CSV =
            "at,city,amount\n2024-03-01 13:00,\"Bonn,\nam Rhein\",\"$1,234.50\"\n2 Mar 2024,Ulm,(2.50)\n";
    private static final String EUROPEAN =
            "Sales\n\nAt;City;Amount\r\n31.01.2024;Köln;1.234,50 €\r\n01.02.24;;-3,5\r\n";

    private FileTargets() {}

    static List<FuzzTarget> all() {
        try {
            List<byte[]> seeds = new ArrayList<>(
                    RecordTargets.texts(
                            CSV,
                            EUROPEAN,
                            "{'at':0,'city':'a','amount':1.5}\n{'at':'2024-03-01','amount':'2'}\n",
                            "[{'at':1709298000000,'city':'a','amount':1.5,'x':{'y':[1]}},\n{'at':1709298000000,'city':'b','amount':2}]"));
            seeds.addAll(List.of(
                    EUROPEAN.replace(';', '\t').getBytes(StandardCharsets.UTF_16),
                    gzip(CSV),
                    container("null"),
                    container("deflate"),
                    container("snappy")));
            Path file = Files.createTempFile("cubeforest-fuzz", "");
            file.toFile().deleteOnExit();
            return List.of(new FuzzTarget("files", seeds, content -> read(file, content)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void read(Path file, byte[] content) {
        try {
            Files.write(file, content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        try (InputTables tables =
                InputTables.open(List.of(file), Fields.of(Events.SALES), ReadOptions.DETECT, ReadListener.SILENT)) {
            try {
                EventFiles.survey(Events.SALES, tables).readBatches(100, BadRows.skipped(), batch -> {});
            } catch (CubeforestException refusal) {
                // A file that does not fit this cube may still yield one of its own.
                Proposal.of(new FileSample(tables));
                throw refusal;
            }
        }
    }

    private static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }

    private static byte[] container(String codec) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataFileWriter<Object> out = new DataFileWriter<>(new GenericDatumWriter<>())) {
            out.setCodec(CodecFactory.fromString(codec)).create(AvroData.schema(AvroData.SALE), bytes, new byte[16]);
            out.appendEncoded(ByteBuffer.wrap(AvroData.sale("Bonn", 1999)));
            out.appendEncoded(ByteBuffer.wrap(AvroData.sale("Ulm", -1)));
        }
        return bytes.toByteArray();
    }
}
