using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace HiMtf.Engine.Platform;

/// <summary>
/// TLS over a non-blocking link. The handshake's arithmetic runs on the thread pool. After it, records are opened and
/// sealed on the socket thread, so an order changes thread no more than it does without TLS.
/// </summary>
internal sealed class TlsLink : ILink
{
    private const int MaxSealedAtOnce = 256 * 1024;

    // After less than this, a look for more would seldom find any, and would delay the answer.
    private const int MinBytesOfBurst = 2 * 1024;

    private readonly ILink _inner;
    private readonly TlsTransport _transport;
    private readonly SslStream _tls;
    private readonly Task _handshake;
    private readonly byte[] _opened = new byte[32 * 1024];
    private ValueTask<int> _read;
    private bool _isReading;
    private int _openedStart;
    private int _openedEnd;
    private int _sealedCount;

    public TlsLink(ILink inner, SslStreamCertificateContext certificate)
    {
        _inner = inner;
        _transport = new TlsTransport(inner);
        _tls = new SslStream(_transport);
        _handshake = Task.Run(() => _tls.AuthenticateAsServerAsync(OptionsFor(certificate)));
    }

    public IPEndPoint Peer => _inner.Peer;

    public string? ClientCertificate
    {
        get
        {
            if (!_handshake.IsCompletedSuccessfully || _tls.RemoteCertificate is not X509Certificate2 shown)
                return null;
            bool isValidNow = DateTime.Now >= shown.NotBefore && DateTime.Now <= shown.NotAfter;
            return isValidNow ? shown.GetCertHashString(HashAlgorithmName.SHA256) : null;
        }
    }

    public string? Fault { get; private set; }

    public bool WasReset => _inner.WasReset;

    public bool EndsWithBytes => true;

    public bool HasBuffered => !_isReading;

    public void Watch(Action onReadable) => _inner.Watch(onReadable);

    public void SetPaused(bool isPaused) => _inner.SetPaused(isPaused);

    public int Receive(Span<byte> buffer)
    {
        try
        {
            // Taking every record that has come keeps the batches as large as they are without TLS.
            int total = 0;
            while (total < buffer.Length)
            {
                int count = _openedStart < _openedEnd ? _openedEnd - _openedStart : Open();
                if (count <= 0)
                    return total > 0 ? total : count;

                count = Math.Min(count, buffer.Length - total);
                _opened.AsSpan(_openedStart, count).CopyTo(buffer[total..]);
                _openedStart += count;
                total += count;
                if (total < MinBytesOfBurst)
                    break;
            }

            return total;
        }
        catch (Exception e)
            when (e is IOException or AuthenticationException or InvalidOperationException or CryptographicException)
        {
            Fault = $"TLS failed: {e.GetBaseException().Message}";
            return ILink.Closed;
        }
    }

    /// <summary>
    /// Bytes count as taken only when their records have left, so the caller keeps offering them till then.
    /// </summary>
    public int Send(ReadOnlySpan<byte> bytes)
    {
        try
        {
            if (_sealedCount == 0)
            {
                _sealedCount = Math.Min(bytes.Length, MaxSealedAtOnce);
                _tls.Write(bytes[.._sealedCount]);
            }
        }
        catch (Exception e) when (e is IOException or AuthenticationException or InvalidOperationException)
        {
            return ILink.Closed;
        }

        var drained = _transport.Drain();
        if (drained == DrainResult.Closed)
            return ILink.Closed;
        if (drained == DrainResult.Blocked)
            return 0;

        int count = _sealedCount;
        _sealedCount = 0;
        return count;
    }

    public void EndSending()
    {
        // Its write goes to memory, so it is over when it returns. If it failed, the peer has gone anyway.
        _ = Task.WhenAny(CloseNotifyAsync());
        _transport.Drain();
        _inner.EndSending();
    }

    public void Dispose()
    {
        _transport.Dispose();
        _handshake.ContinueWith(DisposeAfter, TaskScheduler.Default);
    }

    // Any certificate passes the handshake, which proves that the peer holds its key. The Logon then ties it to a
    // session.
    private static SslServerAuthenticationOptions OptionsFor(SslStreamCertificateContext certificate) =>
        new()
        {
            ServerCertificateContext = certificate,
            EnabledSslProtocols = SslProtocols.Tls12 | SslProtocols.Tls13,
            AllowRenegotiation = false,
            ClientCertificateRequired = true,
            CertificateChainPolicy = new X509ChainPolicy
            {
                DisableCertificateDownloads = true,
                RevocationMode = X509RevocationMode.NoCheck,
                TrustMode = X509ChainTrustMode.CustomRootTrust,
            },
            RemoteCertificateValidationCallback = (_, _, _, errors) =>
                (errors & SslPolicyErrors.RemoteCertificateNameMismatch) == 0,
        };

    private void DisposeAfter(Task handshake)
    {
        // Reading a failure marks it as observed.
        _ = handshake.Exception;
        _tls.Dispose();
    }

    private async Task CloseNotifyAsync() => await _tls.ShutdownAsync();

    [SuppressMessage(
        "Reliability",
        "CA2012",
        Justification = "The read is polled, and its result is taken exactly once."
    )]
    private int Open()
    {
        if (!_handshake.IsCompleted)
        {
            _transport.Drain();
            _transport.Feed(inline: false);
            return 0;
        }

        if (!_isReading)
        {
            _transport.Drain();
            _handshake.GetAwaiter().GetResult();
            _read = _tls.ReadAsync(_opened);
            _isReading = true;
        }

        while (!_read.IsCompleted)
        {
            if (!_transport.Feed(inline: true))
                return 0;
        }

        _isReading = false;
        _openedStart = 0;
        _openedEnd = _read.Result;
        return _openedEnd > 0 ? _openedEnd : ILink.Closed;
    }
}
