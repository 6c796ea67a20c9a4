using System.IO.Compression;
using ClosedXML.Excel;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>The two files in Data/workbooks were saved by LibreOffice Calc 7.4. Their contents are made up.</summary>
public sealed class WorkbookTests : IDisposable
{
    private static readonly string _saved = Repository.PathOf("tests/HiMtf.Tests/Data/workbooks");

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_branch_s_workbook_gives_the_result_of_the_clean_file()
    {
        var clean = await CheckAsync(Repository.PathOf("docs/samples/orders.csv"));

        var (exitCode, output, error) = await CheckAsync(Path.Combine(_saved, "orders.xlsx"));

        Assert.Equal((clean.ExitCode, clean.Output), (exitCode, output));
        error.Says(
            "the sheet 'Istruzioni' is left out",
            "(Controvalore): this column is ignored",
            "line 11: this is a total"
        );
    }

    [Fact]
    public void A_workbook_of_instruments_has_exact_prices_percentages_and_times()
    {
        string config = (Sample.Venue with { Bands = "isin,band,from" }).WriteTo(_folder);
        File.Delete(Path.Combine(config, "instruments.csv"));
        File.Copy(Path.Combine(_saved, "instruments.xlsx"), Path.Combine(config, "instruments.xlsx"));

        var setup = Setup.Load(new Dictionary<string, string> { ["config"] = config });

        Assert.Empty(setup.Warnings);
        Assert.Equal(["1.005 1000 12.5 08:10 21:55", "1050 500"], setup.Venue.Rulebook.Listings.Select(TermsOf));
        static string TermsOf(Listing each) =>
            $"{each.ReferencePrice} {each.Lot} {each.CollarPercent} {each.Start} {each.End}".Trim();
    }

    [Theory]
    [InlineData(48.199999999999996, "General", "48.2", "")]
    [InlineData(48.199999999999996, "0.00", "48.20", "")]
    [InlineData(48.204, "General", "48.204", "")]
    [InlineData(48.204, "#,##0.00 [$€-410]", "48.20", "the cell holds 48.204, and is read as it shows: 48.20")]
    [InlineData(48.2, "0.0E+00", "48.2", "")]
    public async Task A_number_is_read_as_the_sheet_shows_it(double price, string format, string read, string warning)
    {
        string path = Save(sheet => sheet.Cell("E2").SetValue(price).Style.NumberFormat.SetFormat(format));

        var (_, output, error) = await CheckAsync(path, "--show");

        Assert.Equal([$"{Lajatico} buy 1000 {read} day"], OrdinaryWritingTests.AsRead(output));
        Assert.Equal(warning, error.Split("(price): ")[^1].TrimEnd());
    }

    [Fact]
    public async Task A_merged_cell_counts_for_each_of_its_rows()
    {
        string path = Save(sheet =>
        {
            sheet.Cell("A3").InsertData(new object[][] { ["A2", Lajatico, "sell", 5, 49] });
            sheet.Cell("F1").SetValue("account");
            sheet.Range("F2:F3").Merge().FirstCell().SetValue("C-17");
        });

        var (_, output, _) = await CheckAsync(path, "--show");

        Assert.Equal(["C-17", "C-17"], Exports.Parse(output).Select(row => row["account"]));
    }

    [Fact]
    public async Task What_cannot_be_taken_at_its_word_is_named()
    {
        await AssertRefusedAsync(Save(sheet => sheet.Row(2).Hide()), "this row is hidden");
        await AssertRefusedAsync(
            Save(sheet => sheet.Cell("E2").SetValue(XLError.NoValueAvailable)),
            "'#N/A' is a formula's error"
        );
        await AssertRefusedAsync(Save(sheet => sheet.Cell("XFD2").SetValue(1)), "past the limit of 256 columns");

        await AssertRefusedAsync(Save(sheet => sheet.Cell("A2").SetValue(1234567890123456d)), "has cut this number");

        byte[] whole = await File.ReadAllBytesAsync(Save(_ => { }));
        await File.WriteAllBytesAsync(_folder["cut.xlsx"], whole[..(whole.Length / 2)]);
        await AssertRefusedAsync(_folder["cut.xlsx"], "the workbook cannot be read");
    }

    [Fact]
    public async Task A_small_file_that_unpacks_to_too_much_is_refused()
    {
        string path = Save(_ => { });
        using (var package = ZipFile.Open(path, ZipArchiveMode.Update))
        using (var part = package.CreateEntry("xl/worksheets/sheet2.xml").Open())
            part.Write(new byte[Workbook.MaxUnpackedBytes]);

        await AssertRefusedAsync(path, "over the limit of 64 MiB");
    }

    private static async Task AssertRefusedAsync(string path, string cause)
    {
        var (exitCode, output, error) = await CheckAsync(path);
        Assert.Equal((2, ""), (exitCode, output));
        error.Says(cause);
    }

    private static Task<(int ExitCode, string Output, string Error)> CheckAsync(string path, params string[] more) =>
        GatewayProcess.RunAsync(["check", path, "--market-time", Wednesday, .. more]);

    private string Save(Action<IXLWorksheet> edit)
    {
        using var workbook = new XLWorkbook();
        var sheet = workbook.AddWorksheet();
        sheet
            .Cell("A1")
            .InsertData(
                new object[][] { ["id", "isin", "side", "quantity", "price"], ["A1", Lajatico, "buy", 1000, 49] }
            );
        edit(sheet);
        workbook.SaveAs(_folder["orders.xlsx"]);
        return _folder["orders.xlsx"];
    }
}
