using System.CommandLine;
using System.Net;
using System.Text;
using HiMtf.Fix;
using HiMtf.Fix.Values;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Exports;
using HiMtf.Gateway.Hosting;
using HiMtf.Gateway.Input;
using HiMtf.Gateway.OrderFiles;
using HiMtf.Harness;
using Spectre.Console;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway.Commands;

/// <summary>Sends a file's orders to a running venue through QuickFIX/n.</summary>
internal static class SendCommand
{
    // So many are sent before their answers are awaited, which keeps the progress bar true.
    private const int OrdersPerRound = 100;

    private static readonly Option<string> _sender = new("--sender")
    {
        Description = "The session's CompID. Its password is taken from HIMTF_PASSWORD",
        DefaultValueFactory = _ => "MEMBER1",
    };
    private static readonly Option<string> _host = new("--host")
    {
        Description = "The venue's host [default: the address of --listen]",
    };
    private static readonly Option<string> _authority = new("--tls-ca")
    {
        HelpName = "FILE",
        Description = "Uses TLS, and trusts this certificate",
    };
    private static readonly Option<string> _certificate = new("--tls-client")
    {
        HelpName = "FILE",
        Description = "A client certificate, as PKCS #12. Its password is taken from HIMTF_TLS_PASSWORD",
    };

    public static Command Define()
    {
        var file = new Argument<string>("FILE") { Description = "A CSV file of orders, as for check" };
        var command = new Command("send", "Sends a file's orders to a running venue and prints its reports")
        {
            file,
            _sender,
            _host,
            _authority,
            _certificate,
        };
        command.SetAction((arguments, _) => RunAsync(arguments, arguments.GetRequiredValue(file)));
        return command;
    }

    private static MemberOptions OptionsFor(ParseResult arguments)
    {
        var settings = SettingOptions.SettingsIn(arguments);
        var address = settings.Listen.Equals(IPAddress.Any) ? IPAddress.Loopback : settings.Listen;
        string? password = Secret.Read("PASSWORD");
        var options = new MemberOptions(arguments.GetRequiredValue(_sender), settings.Port)
        {
            Host = arguments.GetValue(_host) ?? address.ToString(),
            VenueCompId = settings.CompId,
            Password = password is null ? null : Encoding.Latin1.GetString(Secret.BytesOf(password)),
            ResetOnLogon = true,
            Timeout = TimeSpan.FromSeconds(8),
        };
        return arguments.GetValue(_authority) is { } authority
            ? options.WithTls(authority, arguments.GetValue(_certificate), Secret.Read("TLS_PASSWORD"))
            : options;
    }

    private static async Task<int> RunAsync(ParseResult arguments, string path)
    {
        var orders = OrderFile.Read(path);
        var options = OptionsFor(arguments);
        List<QuickFix.Message> reports = [];
        int answered = 0;
        try
        {
            await using var member = await Member.LogOnAsync(options);
            if (Console.IsErrorRedirected)
                await SendAsync(member, null);
            else
                await ShowProgressAsync(orders.Count, progress => SendAsync(member, progress));
        }
        catch (TimeoutException) when (answered > 0 || reports.Count > 0)
        {
            throw new InputException(
                $"The venue stopped answering after {answered} orders. Sending the file again today is safe: "
                    + "those that it has will be refused as duplicates."
            );
        }
        catch (TimeoutException e)
        {
            throw new InputException(e.Message);
        }
        finally
        {
            if (reports.Count > 0 || answered == orders.Count)
                Print(reports, arguments.InvocationConfiguration.Output);
        }

        return reports.Exists(Wording.IsRefusal) ? ExitCode.Negative : ExitCode.Done;

        async Task SendAsync(Member member, ProgressTask? progress)
        {
            // Reports that waited for the session, such as an auction's fills, come first.
            reports.AddRange(await member.DrainAsync());
            foreach (var round in orders.Chunk(OrdersPerRound))
            {
                Array.ForEach(round, order => member.Send(order.ToMessage()));
                reports.AddRange(await member.DrainAsync());
                answered += round.Length;
                progress?.Increment(round.Length);
            }
        }
    }

    private static Task ShowProgressAsync(int orders, Func<ProgressTask, Task> send)
    {
        var terminal = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
        return terminal.Progress().AutoClear(true).StartAsync(bars => send(bars.AddTask("Sending", maxValue: orders)));
    }

    private static void Print(List<QuickFix.Message> reports, TextWriter output)
    {
        using var sheet = new RecordSheet(output, "id,result,report");
        foreach (var report in reports)
            sheet.Row(report.Field(Tag.ClOrdID) ?? "", Wording.Result(report), Wording.Describe(report));
    }
}
