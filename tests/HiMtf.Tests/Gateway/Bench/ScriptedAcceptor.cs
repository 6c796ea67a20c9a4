using System.Net;
using System.Net.Sockets;

namespace HiMtf.Tests;

/// <summary>
/// Somebody else's acceptor. It checks each message against the stock dictionary, and answers by a script.
/// </summary>
internal sealed class ScriptedAcceptor : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly Task _serving;
    private int _seqNum;

    /// <param name="answer">From an order and its number to answers, each as "type|fields". Null hangs up.</param>
    public ScriptedAcceptor(Func<Wire, int, string[]> answer, string logonAnswer = "A|98=0|108=30|")
    {
        _listener.Start();
        _serving = Task.Run(() => ServeAsync(answer, logonAnswer));
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public List<Wire> Received { get; } = [];

    public static string Report(Wire order, char execType, string more = "") =>
        $"8|11={order[11]}|150={execType}|{more}";

    public Task EndAsync() => _serving.WaitAsync(GatewayProcess.Patience);

    public void Dispose() => _listener.Dispose();

    private async Task ServeAsync(Func<Wire, int, string[]> answer, string logonAnswer)
    {
        using var socket = await _listener.AcceptSocketAsync();
        byte[] buffer = new byte[1 << 16];
        string unread = "";
        int orders = 0;
        while (await socket.ReceiveAsync(buffer) is > 0 and int count)
        {
            unread += Wire.Text(buffer.AsSpan(0, count));
            foreach (var message in Wire.Take(ref unread))
            {
                Wire.Validate($"{message}", Wire.Stock);
                Received.Add(message);
                string[] answers = message.Type switch
                {
                    "A" => [logonAnswer],
                    "D" => answer(message, orders++),
                    "5" => ["5|"],
                    _ => [],
                };
                if (answers is null)
                    return;
                await socket.SendAsync(Wire.Bytes(string.Concat(answers.Select(Frame))));
            }
        }
    }

    private string Frame(string answer)
    {
        string[] parts = answer.Split('|', 2);
        return Wire.Frame(
            $"35={parts[0]}|34={++_seqNum}|49=OTHER|56=ME|52={Wire.Stamp(DateTimeOffset.UtcNow)}|{parts[1]}"
        );
    }
}
