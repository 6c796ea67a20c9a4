namespace HiMtf.Gateway.Input;

/// <summary>The other names, Italian and English, that people give to columns and to choices.</summary>
internal static class Synonyms
{
    // The likelier come first: of two headings for one column, the earlier here is read.
    private static readonly Dictionary<string, string[]> _ofColumns = Table(
        // Order files.
        "id: ClOrdID, order id, id ordine, codice ordine, numero ordine, n ordine, order, ordine, riferimento, rif, ref",
        "isin: codice isin, cod isin, isin code, SecurityID, codice titolo, symbol, simbolo, ticker, titolo, strumento, instrument",
        "side: segno, lato, verso, operazione, buy/sell, B/S, A/V, acquisto/vendita, compra/vendi, compra/vendita, C/V",
        "quantity: qty, OrderQty, quantità, q.tà, pezzi",
        "price: prezzo, limit price, prezzo limite, limit, limite, prezzo unitario, px",
        "validity: validità, validità ordine, durata",
        "time_in_force: tif, time in force (TIF), parametro di validità, esecuzione, durata",
        "expiry: expiry date, expires, expiration, ExpireDate, ExpireTime, scadenza, data scadenza, data di scadenza, valido fino al",
        "account: conto, dossier, account no, account number, numero conto, n conto",
        "price_type: OrdType, order type, tipo ordine, tipo di ordine, tipo prezzo, tipo di prezzo",
        "type: tipo, tipologia",
        // Instruments, bands and holidays.
        "name: nome, denominazione, descrizione, description, titolo, strumento, festività",
        "segment: segmento, mercato",
        "reference_price: prezzo di riferimento, prezzo riferimento, prezzo rif, ref price",
        "symbol: simbolo, ticker",
        "currency: valuta, divisa",
        "eur_rate: cambio, cambio euro",
        "lot: lotto, lotto minimo, lot size",
        "collar_percent: collar, banda di oscillazione, oscillazione",
        "max_quantity: quantità massima, quantità max",
        "max_value: controvalore massimo, controvalore max",
        "period_start: inizio periodo",
        "min_period_volume: volume minimo",
        "reset_turnover: controvalore di ricalcolo",
        "start: inizio, apertura",
        "end: fine, chiusura",
        "specialist: specialista",
        "quoting: quotazione",
        "band: banda, fascia, banda di liquidità, liquidity band, gruppo",
        "average_daily_trades: contratti medi giornalieri",
        "from: dal, da, in vigore dal, decorrenza, valid from, data",
        "date: data, giorno",
        // Sessions, operators and risk limits.
        "comp_id: SenderCompID, session, sessione",
        "firm: intermediario, aderente, società, banca",
        "role: ruolo",
        "access: accesso",
        "max_order_quantity: quantità massima ordine",
        "max_order_value: controvalore massimo ordine",
        "max_open_orders: massimo ordini aperti",
        "max_open_value: controvalore massimo aperto",
        "max_gross_value: controvalore massimo lordo",
        "max_long_value: posizione lunga massima",
        "max_short_value: posizione corta massima",
        "max_repeats: ripetizioni massime",
        "restricted: titoli vietati",
        "on_breach: azione, al superamento",
        // Rule tables.
        "price_from: prezzo da",
        "price_below: prezzo sotto",
        "above: oltre",
        "up_to: fino a",
        "class: classe",
        "event: evento",
        "time: ora, orario",
        "month: mese",
        "day: giorno"
    );

    private static readonly Dictionary<string, string[]> _ofChoices = Table(
        "buy: B, 1, A, C, acquisto, acquista, acquistare, comprare, acq, compra, compera, denaro",
        "sell: S, 2, V, vendita, vendi, vendere, vend, ven, lettera",
        "day: 0, GFD, good for day, oggi, giornaliero, giornaliera, giorno, giornata, valido per l'asta",
        "gtc: 1, good till cancel, good till cancelled, fino a revoca, valido fino a revoca, a revoca, VSC",
        "ioc: 3, immediate or cancel, FAK, fill and kill, esegui e cancella, EEC",
        "fok: 4, fill or kill, tutto o niente, TON",
        "gtd: 6, good till date, fino a data, a data, valido fino a data, VSD",
        "limit: 2, L, LMT, limit order, ordine limite, limite, limitato, con limite, a limite, prezzo limite, con limite di prezzo",
        "order-driven: asta, asta settimanale",
        "hi-cert: certificati",
        "aim: AIM Italia",
        "member: aderente, membro",
        "specialist: specialista",
        "market-data: dati di mercato",
        "allow: consenti",
        "reject: rifiuta",
        "ignore: ignora",
        "alert: avvisa, avviso",
        "block: blocca, blocco",
        "cancel: cancella, revoca",
        "full: completo",
        "read-only: sola lettura",
        "leveraged: leva, a leva",
        "investment: investimento"
    );

    /// <returns>As <see cref="Names.KeyOf"/> gives them.</returns>
    public static string[] KeysOfColumn(string column) => _ofColumns.GetValueOrDefault(column, []);

    /// <summary>The choice that a cell names, by its own name or another; or null.</summary>
    public static string? FindChoice(string cell, IEnumerable<string> choices)
    {
        if (choices.Contains(cell))
            return cell;
        string key = Names.KeyOf(cell);
        return Names.Find(cell, choices)
            ?? choices.FirstOrDefault(choice => _ofChoices.GetValueOrDefault(choice, []).Contains(key));
    }

    private static Dictionary<string, string[]> Table(params string[] lines) =>
        lines
            .Select(line => line.Split(": "))
            .ToDictionary(parts => parts[0], parts => Array.ConvertAll(parts[1].Split(", "), Names.KeyOf));
}
