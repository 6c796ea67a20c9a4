using System.Diagnostics;
using System.Text;
using HiMtf.Gateway.Input;

namespace HiMtf.Tests;

public sealed class OrderFileTests : IDisposable
{
    private const string Header = "id,isin,side,quantity,price,validity,expiry";
    private const string Italian = """
        Ordini della filiale di Forlì;;;;;;

        ID; ISIN ;Side;Quantity;Price;Validity;Expiry;Note
        A1;it0001345443;BUY;100;48,20;DAY;;
        A2;IT0001345443; Buy ;100;€ 48,10;day;;però
        ;;;;;;
        A3;IT0000220464;vendita;1.500;22;GTD;30/10/2026;
        A4;XS0000000017;sell;250;100,25;gtc;;
        A5;XS0000000017;buy;100,00;100,25;ioc;;
        A6;XS0000000033;buy;20.000;0,0045;gtd;14/10/2026 16.30;
        A7;XS0000000041;buy;750;3;;;
        """;

    private static readonly string _sample = Repository.PathOf("docs/samples/orders.csv");

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Check_names_each_reject_and_exits_with_one() =>
        Assert.Equal(
            (
                1,
                """
                id,result,reason
                A1,OK,
                A2,TICK,"48.10 is off the 0.20 tick; nearest are 48.00 and 48.20"
                A3,OK,
                A4,OK,
                A5,OK,
                A6,OK,
                A7,LOT,"750 is not a multiple of the lot of 500; nearest are 500 and 1000"

                """,
                ""
            ),
            await CheckAsync(_sample)
        );

    [Theory]
    [InlineData("44287", "2021-04-01T00:00:00")]
    [InlineData("44287,729166667", "2021-04-01T17:30:00")]
    public void A_spreadsheet_s_serial_number_is_a_date(string cell, string expected) =>
        Assert.Equal(expected, $"{new DateStyle().Read(cell, out _):s}");

    [Theory]
    [InlineData("utf-8", true, "\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", true, "\r")]
    [InlineData("windows-1252", false, "\r\n")]
    public async Task A_file_from_Italian_Excel_gives_the_result_of_the_clean_one(
        string encodingName,
        bool hasMark,
        string newLine
    )
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(encodingName)
            ?? Encoding.GetEncoding(encodingName);
        await File.WriteAllBytesAsync(
            _folder["orders.csv"],
            [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Italian.ReplaceLineEndings(newLine))]
        );
        string warning = $"warning: {_folder["orders.csv"]}, line 3, column 8 (Note): this column is ignored\n";
        Assert.Equal(await CheckAsync(_sample) with { Error = warning }, await CheckAsync(_folder["orders.csv"]));
    }

    [Fact]
    public async Task A_pipe_is_read_as_a_file_is()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs mkfifo.");
        await GatewayProcess.RunAsync(new ProcessStartInfo("mkfifo", [_folder["pipe"]]));
        var writing = Task.Run(() =>
        {
            using var pipe = new FileStream(_folder["pipe"], FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            pipe.Write(File.ReadAllBytes(_sample));
        });

        Assert.Equal(await CheckAsync(_sample), await CheckAsync(_folder["pipe"]));
        await writing;
    }

    [Fact]
    public async Task UTF16_with_no_mark_is_refused_with_what_to_do()
    {
        await File.WriteAllBytesAsync(_folder["orders.csv"], Encoding.Unicode.GetBytes(Italian));
        var (exitCode, output, error) = await CheckAsync(_folder["orders.csv"]);
        Assert.Equal((2, ""), (exitCode, output));
        error.Says("save the file as UTF-8");
    }

    [Theory]
    [InlineData(
        $"{Header}\n# a remark,\"open\nA,{Aim},buy,500,3.00,day,",
        "a quote is not closed, so this comment holds"
    )]
    [InlineData($"{Header}\nA,{Aim},buy,1.000,3.00,day,", "line 2, column 4 (quantity): '1.000' could be 1 or 1000")]
    [InlineData(
        $"id;isin;side;quantity;price\n\nA;{Bull};buy;10;1.005",
        "line 3, column 5 (price): '1.005' could be 1.005 or 1005"
    )]
    [InlineData(
        $"{Header}\nA,{Aim},buy,500,3.00,gtd,06/11/2026",
        "line 2, column 7 (expiry): '06/11/2026' could be 2026-11-06 or 2026-06-11"
    )]
    [InlineData(
        $"{Header}\nA,{Aim},buy,500,3,10,day,",
        "line 2, column 6 (validity): '10' must be day, gtc, ioc, fok or gtd"
    )]
    [InlineData(
        $"id,isin,side,quantity,price,validty\nA,{Aim},buy,500,3,ioc",
        "line 1, column 6 (validty): there is no such column; the nearest is validity"
    )]
    [InlineData(
        $"{Header}\nA,{Aim},buy,500,3.00,day,2026-10-30",
        "line 2, column 6 (validity): an order with an expiry needs the validity gtd"
    )]
    [InlineData("", "line 1, column 1: there is no header")]
    public async Task What_cannot_be_read_for_certain_is_named_and_never_guessed(string text, string fault)
    {
        var (exitCode, output, error) = await CheckAsync(_folder.Write("orders.csv", text));
        Assert.Equal((2, ""), (exitCode, output));
        Assert.Contains(fault, error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Send_gets_the_answers_that_check_foretold()
    {
        using var gateway = await GatewayProcess.StartAsync(Sample.Venue.WriteTo(_folder), _folder["data"]);
        var (exitCode, output, _) = await GatewayProcess.RunAsync("send", _sample, "--port", $"{gateway.Port}");
        Assert.Equal(1, exitCode);
        Assert.Equal(
            "id,result A1,OK A2,TICK A3,OK A4,OK A5,OK A5,TRADE A4,TRADE A6,OK A7,LOT",
            string.Join(' ', output.TrimEnd().Split('\n').Select(line => string.Join(',', line.Split(',')[..2])))
        );
    }

    private static Task<(int ExitCode, string Output, string Error)> CheckAsync(string path) =>
        GatewayProcess.RunAsync("check", path, "--market-time", Wednesday);
}
