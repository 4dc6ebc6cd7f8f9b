package io.cubeforest.files;

import io.cubeforest.files.table.TextOptions;
import io.cubeforest.formats.value.DateOrder;
import io.cubeforest.formats.value.DecimalMark;
import org.jspecify.annotations.Nullable;

/**
 * What the user has settled about files. Whatever is null is decided from each file's evidence.
 *
 * @param spreadsheetDates whether a plain number in a time column counts days as Excel does
 * @param mixedCurrencies whether one column may have several currency signs
 * @param keepsTotals whether rows that look like totals of others are counted all the same
 */
public record ReadOptions(
        TextOptions text,
        @Nullable DecimalMark decimalMark,
        @Nullable DateOrder dateOrder,
        boolean spreadsheetDates,
        boolean mixedCurrencies,
        boolean keepsTotals) {
    public static final ReadOptions DETECT = new ReadOptions(TextOptions.DETECT, null, null, false, false, false);
}
