using System.Globalization;
using System.Text.RegularExpressions;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>Reads instruments.csv and bands.csv.</summary>
internal sealed class ListingFiles(
    ConfigFolder folder,
    Faults faults,
    RuleTables tables,
    Dated<BandRow[]> liquidityBands
)
{
    private const int MaxInstruments = 1_000_000;

    // Looking for the nearest name compares each pair.
    private const int MaxCandidates = 300;

    private static readonly Column[] _auctionColumns =
    [
        new("period_start", "inizio periodo"),
        Column.Number("min_period_volume", "volume minimo"),
        Column.Number("reset_turnover", "controvalore di ricalcolo"),
    ];

    private static readonly Column[] _certificateColumns =
    [
        CommonColumns.Type,
        new("start", "inizio, apertura"),
        new("end", "fine, chiusura"),
        new("specialist", "specialista"),
        new("quoting", "quotazione"),
    ];

    // A reload finds an edited cell by the property of Listing that has the column's name.
    public static readonly Columns InstrumentColumns = new(
        Required:
        [
            CommonColumns.Isin,
            CommonColumns.Name,
            new("segment", "segmento, mercato"),
            Column.Number("reference_price", "prezzo di riferimento, prezzo riferimento, prezzo rif, ref price"),
        ],
        Optional:
        [
            new("symbol", "simbolo, ticker"),
            new("currency", "valuta, divisa"),
            Column.Number("eur_rate", "cambio, cambio euro"),
            Column.Number("lot", "lotto, lotto minimo, lot size"),
            Column.Number("tick"),
            Column.Number("collar_percent", "collar, banda di oscillazione, oscillazione"),
            CommonColumns.MaxQuantity with
            {
                Protects = true,
            },
            CommonColumns.MaxValue with
            {
                Protects = true,
            },
            .. _auctionColumns,
            .. _certificateColumns,
        ]
    );

    public static readonly Columns BandColumns = new(
        Required: [CommonColumns.Isin, CommonColumns.From],
        Optional: [CommonColumns.Band, Column.Number("average_daily_trades", "contratti medi giornalieri")]
    );

    private static readonly string[] _bandNames = ["1", "2", "3", "4", "5", "6", "A", "B", "C", "D", "E", "F"];

    private readonly Dictionary<string, string> _placeBySpecialist = [];
    private readonly Dictionary<string, Row> _firstRowByBandedIsin = [];

    public ListingsRead Read()
    {
        var bands = ReadBands();
        var sheet = folder.Open(ConfigFolder.InstrumentsFile, InstrumentColumns, faults);
        if (sheet.Rows.Count > MaxInstruments)
            sheet.Rows[MaxInstruments].Fault("isin", $"a venue lists at most {MaxInstruments} instruments");

        Dictionary<string, int> lineByName = [];
        List<Listing> listings = [];
        foreach (var row in sheet.Rows)
        {
            var listing = ReadListing(row, bands);
            RequireUnique(row, "isin", listing.Isin, lineByName);
            RequireUnique(row, "symbol", listing.Symbol, lineByName);
            WarnOfIdleCells(row, listing);
            listings.Add(listing);
        }

        if (sheet.IsReadable)
            WarnOfIdleBands(listings);
        return new ListingsRead([.. listings], _placeBySpecialist);
    }

    private static void WarnOfIdleCells(Row row, Listing listing)
    {
        if (row.HasFaults)
            return;

        var ofCertificates = listing.Segment == Segment.HiCert ? [] : _certificateColumns;
        var ofAuction = listing.Segment == Segment.OrderDriven ? [] : _auctionColumns;
        foreach (var column in ofCertificates.Concat(ofAuction).Where(IsFilled))
            row.Warn(column.Name, $"this does nothing in the segment {Words.Of(listing.Segment)}");

        bool lacksPeriods = listing is { Segment: Segment.OrderDriven, PeriodStart: null };
        if (lacksPeriods && _auctionColumns.FirstOrDefault(IsFilled) is { } idle)
            row.Warn(idle.Name, "this does nothing without a period_start");

        bool IsFilled(Column column) => row.Has(column.Name);
    }

    private void WarnOfIdleBands(List<Listing> listings)
    {
        var segments = listings.ToLookup(listing => listing.Isin, listing => listing.Segment);
        var unbanded = listings.Where(listing => listing is { Segment: not Segment.HiCert, Bands: null }).ToList();
        var candidates = (unbanded.Count > 0 ? unbanded : listings).Take(MaxCandidates).Select(listing => listing.Isin);
        var idle = _firstRowByBandedIsin.Where(named => segments[named.Key].All(segment => segment == Segment.HiCert));
        foreach (var (isin, row) in idle.Take(MaxCandidates))
        {
            if (segments.Contains(isin))
                row.Warn("isin", $"{isin} is a certificate, so its band does nothing");
            else
                row.Warn("isin", $"{isin} is not listed, so its band does nothing{Names.SayNearest(isin, candidates)}");
        }
    }

    private static void RequireUnique(Row row, string column, string? name, Dictionary<string, int> lineByName)
    {
        if (!string.IsNullOrEmpty(name) && !lineByName.TryAdd(name, row.Line))
            row.Fault(column, $"{name} is a duplicate of line {lineByName[name]}");
    }

    private static string ReadIsin(Row row)
    {
        string isin = row.Cell("isin").ToUpperInvariant();
        if (Isin.FindFault(isin) is { } fault)
            row.Fault("isin", fault);
        return isin;
    }

    private Listing ReadListing(Row row, Dictionary<string, Dated<int>> bands)
    {
        string isin = ReadIsin(row);
        row.Require("name", "segment", "reference_price");
        var segment = row.Choice<Segment>("segment");
        decimal reference = row.Number("reference_price", Listing.MinTick, Listing.MaxReferencePrice, 6) ?? 1;
        string? symbol = row.Code("symbol", 32);
        var listing = new Listing(isin, row.Cell("name"), segment ?? default, reference)
        {
            Symbol = symbol == isin ? null : symbol,
            Currency = row.Code("currency", 3)?.ToUpperInvariant() ?? "EUR",
            EurRate = ReadEurRate(row),
            Lot = row.Whole("lot", 1, Listing.MaxQuantityLimit) ?? 1,
            Tick = RuleTableFiles.ReadTick(row, "tick"),
            CollarPercent = row.Number("collar_percent", Listing.MinPercent, Listing.MaxPercent, 4),
            MaxQuantity = row.Whole("max_quantity", 1, Listing.MaxQuantityLimit),
            MaxValue = row.Number("max_value", Listing.MinValue, Listing.MaxValueLimit, 4, isCount: true),
            PeriodStart = row.Date("period_start"),
            MinPeriodVolume = row.Whole("min_period_volume", 0, Listing.MaxValueLimit),
            ResetTurnover = row.Number("reset_turnover", Listing.MinValue, Listing.MaxValueLimit, 4, isCount: true),
        };
        if (row.Cell("name").Length > 200 || row.Cell("name").Any(char.IsControl))
            row.Fault("name", "it must be at most 200 characters, with no line break, tab or other control character");
        if (segment == Segment.HiCert)
            return ReadCertificate(row, listing);

        bool hasTicks = row.Has("tick") || bands.ContainsKey(isin);
        if (!hasTicks && segment is not null && !row.HasFaults)
            row.Fault("isin", $"{isin} has no liquidity band; add it to bands.csv, or give it a tick");
        return listing with { Bands = bands.GetValueOrDefault(isin) };
    }

    private Listing ReadCertificate(Row row, Listing listing)
    {
        row.Require("type");
        string? type = row.Choice("type", CertificateTypes.All);

        listing = listing with
        {
            Type = type,
            Class = CertificateTypes.ClassOf(type),
            Start = ReadHour(row, "start", MarketEvent.CertificateStart) ?? CertificateTypes.UsualStart,
            End = ReadHour(row, "end", MarketEvent.CertificateEnd) ?? CertificateTypes.UsualEnd,
            Specialist = row.Code("specialist", SessionFile.MaxNameLength),
            Quoting = row.Choice<Quoting>("quoting") ?? default,
        };
        if (listing.Specialist is { } specialist && !_placeBySpecialist.ContainsKey(specialist))
            _placeBySpecialist[specialist] = row.PlaceOf("specialist");
        if (listing.End <= listing.Start)
            row.Fault("end", "it must be later than the start");
        return listing;
    }

    private TimeOnly? ReadHour(Row row, string column, MarketEvent kind)
    {
        var times = tables.Times.Versions.SelectMany(version => version.Value);
        var offered = times.Where(time => time.Event == kind).Select(time => time.Time).Distinct().ToList();
        var hour = row.Time(column);
        if (hour is null || offered.Count == 0 || offered.Contains(hour.Value))
            return hour;
        var choices = offered.Select(time => time.ToString("HH:mm", CultureInfo.InvariantCulture));
        row.Fault(column, $"the guide does not offer {row.Cell(column)}; it must be {Names.OneOf(choices)}");
        return null;
    }

    private Dictionary<string, Dated<int>> ReadBands()
    {
        Dictionary<string, SortedDictionary<DateOnly, int>> byIsin = [];
        foreach (var row in folder.Open(ConfigFolder.BandsFile, BandColumns, faults).Rows)
        {
            string isin = ReadIsin(row);
            row.Require("from");
            var from = row.Date("from") ?? default;
            byIsin.TryAdd(isin, []);
            if (!row.HasFaults)
                _firstRowByBandedIsin.TryAdd(isin, row);
            if (!byIsin[isin].TryAdd(from, ReadBand(row, from)))
                row.Fault("from", $"{isin} has a duplicate band from this date");
        }

        return byIsin.ToDictionary(entry => entry.Key, entry => ToDated(entry.Value));
    }

    private static Dated<int> ToDated(SortedDictionary<DateOnly, int> changes) =>
        new([.. changes.Select(change => new Dated<int>.Version(change.Key, change.Value))]);

    private static int? BandNamed(string text)
    {
        // The notices write band 1 as "1°", and a spreadsheet may make it 1.00.
        string name = Regex.Replace(text, "(°|[.,]0+)$", "").ToUpperInvariant();
        int index = Array.IndexOf(_bandNames, name);
        return index < 0 ? null : (index % RuleTables.BandCount) + 1;
    }

    private int? BandImpliedByTrades(Row row, DateOnly from)
    {
        decimal? trades = row.Number("average_daily_trades", 0, 1_000_000_000, 6, isCount: true);
        if (trades is null || liquidityBands.Versions.Length == 0)
            return null;
        return liquidityBands.On(from).LastOrDefault(band => trades >= band.TradesFrom)?.Band;
    }

    private int ReadBand(Row row, DateOnly from)
    {
        int? given = BandNamed(row.Cell("band"));
        int? implied = BandImpliedByTrades(row, from);
        bool isLeftToTrades = !row.Has("band") && row.Has("average_daily_trades");
        if (given is null && !isLeftToTrades)
            row.Fault(
                "band",
                $"'{row.Cell("band")}' must be 1 to 6 or A to F; or leave it empty and give average_daily_trades"
            );
        else if (given != implied && given is not null && implied is not null)
            row.Fault("band", $"{row.Cell("average_daily_trades")} trades a day make band {implied}");
        return given ?? implied ?? 1;
    }

    private static decimal? ReadEurRate(Row row)
    {
        decimal? rate = row.Number("eur_rate", 0.00000001m, Listing.MaxEurRate, decimals: 8);
        bool isInEuro = !row.Has("currency") || row.Cell("currency").Equals("EUR", StringComparison.OrdinalIgnoreCase);
        if (isInEuro && rate is not (null or 1))
            row.Fault("eur_rate", "the instrument is in euro; give its currency, or leave the rate out");
        return isInEuro ? null : rate;
    }
}
