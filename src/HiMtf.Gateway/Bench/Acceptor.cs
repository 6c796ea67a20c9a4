using System.Net;
using System.Net.Sockets;
using System.Text;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Bench;

/// <summary>Where orders go, and what they are for.</summary>
internal sealed record Acceptor(string Name, string Host, int Port)
{
    public const string SampleIsin = "XS0000000017";

    private const int HeartbeatSeconds = 30;

    private static readonly TimeSpan _logonTimeout = TimeSpan.FromSeconds(8);

    public Acceptor(string name, EndPoint onLoopback)
        : this(name, IPAddress.Loopback.ToString(), ((IPEndPoint)onLoopback).Port) { }

    public string Sender { get; init; } = "MEMBER1";

    public string CompId { get; init; } = "HIMTF";

    public byte[]? Password { get; init; }

    public string Isin { get; init; } = SampleIsin;

    public Price Price { get; init; } = Price.From(100);

    /// <summary>Buys and sells in turn at one price, so that on a continuous book every second order trades.</summary>
    public FlowStep Crossing()
    {
        byte[] isin = Encoding.ASCII.GetBytes(Isin);
        return (session, _) => session.Order(isin, session.Orders % 2 == 0 ? '1' : '2', Price.Units);
    }

    public async Task<LoadSession> LogOnAsync()
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        try
        {
            // After one asynchronous call, every packet would wake the runtime's socket thread, which doubles a round
            // trip.
            await Task.Run(() => socket.Connect(Host, Port)).WaitAsync(_logonTimeout);
            var session = new LoadSession(Sender, new PlainLink(socket), CompId);
            session.LogOn(HeartbeatSeconds, _logonTimeout, Password);
            return session;
        }
        catch (Exception e) when (e is SocketException or TimeoutException or IOException)
        {
            socket.Dispose();
            string cause =
                e is IOException
                    ? $"{e.Message}. Check --sender, --comp-id and HIMTF_PASSWORD, and that the port speaks FIX without TLS"
                    : NoConnection.Describe(e);
            throw new InputException($"{Sender} could not log on to {Host}:{Port}: {cause}.");
        }
    }
}
