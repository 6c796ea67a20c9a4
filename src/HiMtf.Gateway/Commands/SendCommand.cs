using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using System.Text;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Hosting;
using HiMtf.Gateway.Input;
using HiMtf.Gateway.OrderFiles;
using HiMtf.Gateway.Records;
using HiMtf.Harness;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway.Commands;

/// <summary>Sends a file's orders to a running venue through QuickFIX/n.</summary>
internal static class SendCommand
{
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
        var file = new Argument<string>("FILE") { Description = "A file of orders, as for check" };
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
            AsksWhyRefused = true,
            Timeout = TimeSpan.FromSeconds(8),
        };
        if (arguments.GetValue(_certificate) is not null && arguments.GetValue(_authority) is null)
            throw new InputException("--tls-client: a client certificate needs TLS; add --tls-ca");

        string?[] files = [arguments.GetValue(_authority), arguments.GetValue(_certificate)];
        if (Array.Find(files, file => file is not null && !File.Exists(file)) is { } missing)
            throw new InputException($"{missing}: there is no such file");

        return arguments.GetValue(_authority) is { } authority
            ? options.WithTls(authority, arguments.GetValue(_certificate), Secret.Read("TLS_PASSWORD"))
            : options;
    }

    private static async Task<int> RunAsync(ParseResult arguments, string path)
    {
        var console = arguments.InvocationConfiguration;
        var orders = OrderFile.Read(path, console.Error).ToList();
        await using var member = await LogOnAsync(OptionsFor(arguments));
        var sender = new OrderSender(member, console.Error);

        bool isComplete = await Terminal.WithProgressAsync(console.Error, "Sending", TrySendAsync);
        Print(sender.Reports, console.Output);
        if (!isComplete)
        {
            throw new InputException(
                $"The venue stopped answering after {sender.Answered} orders. Sending the file again today is safe: "
                    + "no order is taken twice, and each one's report says how it stands."
            );
        }

        return sender.Reports.Exists(report => report.IsRefusal) ? ExitCode.Negative : ExitCode.Done;

        async Task<bool> TrySendAsync(Action<long, long> showProgress)
        {
            try
            {
                await sender.SendAsync(orders, showProgress);
                return true;
            }
            catch (TimeoutException)
            {
                return false;
            }
        }
    }

    private static async Task<Member> LogOnAsync(MemberOptions options)
    {
        string failure = $"{options.CompId} could not log on to {options.Host}:{options.Port}";
        try
        {
            // QuickFIX/n would go on trying, and tell only its log why it failed.
            using var probe = new TcpClient();
            await probe.ConnectAsync(options.Host, options.Port).WaitAsync(options.Timeout);
        }
        catch (Exception e) when (e is SocketException or TimeoutException)
        {
            throw new InputException($"{failure}: {NoConnection.Describe(e)}.");
        }

        try
        {
            return await Member.LogOnAsync(options);
        }
        catch (LogonRefusedException e)
        {
            throw new InputException($"{failure}: {e.Message}. {AdviceOn(e.Message, options)}".TrimEnd());
        }
        catch (TimeoutException)
        {
            throw new InputException($"{failure}: the Logon got no answer. Check that --port is the venue's FIX port.");
        }
    }

    private static string AdviceOn(string refusal, MemberOptions options)
    {
        (string Cause, string Advice)[] advice =
        [
            ("SenderCompID", $"Check --sender, which is {options.CompId}."),
            ("TargetCompID", $"Check --comp-id, which is {options.VenueCompId}."),
            ("SendingTime", "Set this computer's clock."),
            ("password", "Check HIMTF_PASSWORD and --tls-client, or ask the venue's operator."),
            ("another connection", "Log that one out, or use a session of your own."),
            ("disabled", "Ask the venue's operator to enable it."),
            ("TLS", "Check --tls-ca and --host, and that the venue speaks TLS on that port."),
            (LogonRefusedException.NoReason, "Check that --port is the FIX port, and add --tls-ca if it speaks TLS."),
        ];
        return Array.Find(advice, row => refusal.Contains(row.Cause, StringComparison.Ordinal)).Advice ?? "";
    }

    private static void Print(List<SentReport> reports, TextWriter output)
    {
        var sheet = new RecordSheet(output, "id,result,report");
        foreach (var report in reports)
            sheet.Row(report.Id, report.Result, report.Report);
    }
}
