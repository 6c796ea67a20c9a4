namespace HiMtf.Tests;

/// <summary>
/// A member on a plain socket. QuickFIX/n logs on again by itself, which would race with the operator.
/// </summary>
internal sealed class BareSession(int port, string compId = "MEMBER1") : IDisposable
{
    private readonly System.Net.Sockets.TcpClient _client = new("127.0.0.1", port);
    private readonly Queue<Wire> _messages = [];
    private string _stream = "";

    public async Task SendAsync(string type, int seqNum, string body = "") =>
        await _client.Client.SendAsync(
            Wire.Bytes(
                Wire.Frame($"35={type}|34={seqNum}|49={compId}|56=HIMTF|52={Wire.Stamp(DateTimeOffset.UtcNow)}|{body}")
            )
        );

    /// <returns>Null once the venue has closed the connection.</returns>
    public async Task<Wire> ReadAsync()
    {
        byte[] buffer = new byte[4_096];
        while (
            _messages.Count == 0
            && await _client.Client.ReceiveAsync(buffer).WaitAsync(GatewayProcess.Patience) is > 0 and var length
        )
        {
            _stream += Wire.Text(buffer.AsSpan(0, length));
            Wire.Take(ref _stream).ForEach(_messages.Enqueue);
        }

        return _messages.TryDequeue(out var message) ? message : null;
    }

    public async Task LogOutAsync(int seqNum)
    {
        await SendAsync("5", seqNum);
        Assert.Null(await ReadAsync());
    }

    public void Dispose() => _client.Dispose();
}
