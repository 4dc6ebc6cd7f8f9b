package io.cubeforest.files.propose;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The words in a column's name, and what they hint at. Values decide wherever they can; names settle the rest. */
record NameHints(List<String> all) {
    static final Set<String> IDENTIFIER =
            set("id ids no nr num number nummer code key sku ean upc gtin isbn asin ref uuid "
                    + "index row rowid unnamed zip zipcode postal postcode postalcode plz phone fax account");
    static final Set<String> CALENDAR = set("year quarter month week day weekday hour minute jahr monat");
    static final Set<String> COORDINATE = set("lat latitude lon lng longitude");
    static final Set<String> ENTITY = set("store shop branch customer client user member product item article category "
            + "class type status vendor supplier region district department dept channel segment brand station order "
            + "invoice filiale kunde artikel");
    static final Set<String> TRANSACTION = set("order invoice transaction receipt ticket event sale line row");
    static final Set<String> THING = set("store shop customer product item article sku zip postal type status");
    static final Set<String> TOTAL =
            set("amount amt sale sales revenue total turnover gross net extended extendedprice "
                    + "subtotal umsatz betrag montant importe ventas");
    static final Set<String> QUANTITY = set("quantity qty units sold count pieces menge anzahl quantité cantidad");
    static final Set<String> PRICE = set("price unitprice preis einzelpreis prix precio");
    static final Set<String> OTHER_MONEY = set("cost profit tax fee margin retail");
    static final Set<String> TIME = set("time date timestamp datetime ts at epoch datum fecha");
    static final Set<String> TIME_OF_SALE = set("sold sale order ordered invoice transaction purchase event");
    static final Set<String> OTHER_TIME =
            set("ship shipped shipping delivery delivered due birth updated modified expiry end loaded opened");
    static final Set<String> PLACE =
            set("country region state province county city town district zip postal postcode land stadt");

    private static Set<String> set(String words) {
        return Set.of(words.split(" "));
    }

    static NameHints of(String name) {
        String spaced = name.replaceAll("(?<=\\p{Ll})(?=\\p{Lu})", " ").replace("#", " no ");
        return new NameHints(Arrays.stream(spaced.toLowerCase(Locale.ROOT).split("[^\\p{L}\\p{M}\\p{N}]+"))
                .filter(word -> !word.isEmpty())
                .toList());
    }

    /** Returns what the column is about: "product" for "Product Name". */
    List<String> subject() {
        if (all.equals(List.of("description"))) {
            return List.of("item");
        }
        boolean qualified = all.size() > 1 && (endsIn(IDENTIFIER) || endsIn(Set.of("name", "description")));
        return qualified ? all.subList(0, all.size() - 1) : all;
    }

    boolean has(Set<String> kind) {
        return all.stream().anyMatch(kind::contains);
    }

    boolean endsIn(Set<String> kind) {
        return !all.isEmpty() && kind.contains(all.get(all.size() - 1));
    }

    /** "Store Number" names a store, but "Number of Items" and "num_sold" count something. */
    boolean isIdentifier() {
        boolean counts = all.size() > 1 && Set.of("no", "num", "number").contains(all.get(0)) && !has(Set.of("id"));
        return endsIn(IDENTIFIER)
                || (has(IDENTIFIER) && !counts && !isMoney() && !has(QUANTITY))
                || (all.size() == 1
                        && all.get(0)
                                .matches(
                                        "(?:store|shop|cust|customer|user|product|item|order|invoice|part|supp|line)(?:id|no|key|code|number)"));
    }

    boolean isMoney() {
        return has(TOTAL) || has(PRICE) || has(OTHER_MONEY);
    }
}
